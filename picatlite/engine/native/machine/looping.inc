// Part of the loop in interpreter.c: loops, facts and tables.

OPCODE(NEXT_INTEGER) {
    COUNT_WORK();
    Value next;
    left = *REGISTER(1);
    right = VALUE(3);
    if (LIKELY(is_small(left & right)) && add_small(left, small(pc[2]), &next)) {
        *REGISTER(1) = next;
        NEXT_IF(pc[2] > 0 ? (intptr_t)next > (intptr_t)right : (intptr_t)next < (intptr_t)right, 4,
                4);
    }
    if ((next = calculated(SUM, unboxed(left), small(pc[2]))) == 0) goto raised;
    assign(REGISTER(1), next);
    if ((status = compare_numbers(next, right, pc[2] > 0 ? Py_LE : Py_GE)) == RAISED) goto raised;
    NEXT_IF(!status, 4, 4);
}
OPCODE(NEXT_CELL) {
    COUNT_WORK();
    left = *REGISTER(1);
    if (!has_type(left, &PyTuple_Type)) GO_TO(LABEL(2));
    load_cell(frame, pc[3], pc[1], object_of(left));
    NEXT(3);
}
OPCODE(NEXT_OPEN_CELL) {
    COUNT_WORK();
    if (undo(core, small_number(*REGISTER(2))) == RAISED) goto raised;
    left = deref_value(*REGISTER(1));
    if (has_type(left, var_type)) {
        bind(core, object_of(left), new_cell(new_variable(), new_variable()));
        *REGISTER(2) = small(trail_mark(core));
        left = deref_value(left);
    }
    if (!has_type(left, &PyTuple_Type)) GO_TO(LABEL(3));
    load_cell(frame, pc[4], pc[1], object_of(left));
    NEXT(4);
}
OPCODE(NEXT_ELEMENT) {
    COUNT_WORK();
    left = *REGISTER(1);
    if (has_type(left, &PyTuple_Type)) {
        load_cell(frame, pc[4], pc[1], object_of(left));
        NEXT(4);
    }
    if (left == value_of(nil_atom)) GO_TO(LABEL(3));
    NEXT_BY(next_element(core, frame, pc), 3, 4);
}
OPCODE(NEXT_ITEM) {
    COUNT_WORK();
    NEXT_BY(next_item(core, frame, pc), 3, 5 + pc[5]);
}
OPCODE(IS_LAST_ITEM) { NEXT_IF(is_last_item(frame, pc), 4, 4); }

OPCODE(FIND_FACTS) {
    PyObject *rows = find_facts(core, OBJECT(2), OBJECT(3), frame, pc + 4);
    if (rows == NULL) goto raised;
    assign(REGISTER(1), value_of(rows));
    NEXT(4 + pc[4]);
}
OPCODE(UNPACK_ANSWER) {
    left = VALUE(1);
    if (is_small(left)) {
        assign(REGISTER(3), left);
    } else if (unpack_answer(core, frame, object_of(left), pc + 2, pc[2] > 1) == RAISED) {
        goto raised;
    }
    NEXT(2 + pc[2]);
}
OPCODE(TABLE_LOOK_UP) {
    const Word room[] = {0, pc[7]}, *inputs = pc + 8 + pc[7];
    if (pc[2] && pc[7] <= MOST_PLAIN_KEYS) {
        Value keys[MOST_PLAIN_KEYS];
        for (Word i = 0; i < pc[7]; i++) keys[i] = VALUE(8 + i);
        if ((left = sole_answer(core, OBJECT(1), keys))) {
            assign(REGISTER(3), retained(left));
            GO_TO(LABEL(5));
        }
    }
    // The inputs are gathered above the top, where the frame of the rules will be.
    RESERVE(room);
    pass(frame, pc + 7, top);
    LookUp look_up = {.rules = LABEL(6), .wants_first = pc[2]};
    status = table_look_up(core, OBJECT(1), top, &look_up);
    if (status == DECLINED) set_inputs(core, frame, inputs, top);
    drop_words(top, top + pc[7]);
    if (status == RAISED) goto raised;
    if (status == SUCCEEDED) assign(REGISTER(3), look_up.found);
    GO_TO(status == DECLINED ? inputs + 1 + pc[7] : LABEL(status == SUCCEEDED ? 5 : 4));
}
OPCODE(TABLE_ADD) {
    const Word room[] = {0, pc[1]};
    RESERVE(room);
    pass(frame, pc + 1, top);
    status = table_add(core, top);
    drop_words(top, top + pc[1]);
    if (status == RAISED) goto raised;
    NEXT(1 + pc[1]);
}
OPCODE(TABLE_END_ROUND) {
    COUNT_WORK();
    LookUp look_up = {.wants_first = pc[1]};
    if ((status = table_end_round(core, &look_up)) == RAISED) goto raised;
    if (status == DECLINED) set_inputs(core, frame, pc + 5, NULL);
    if (status != SUCCEEDED) GO_TO(LABEL(status == DECLINED ? 4 : 3));
    assign(REGISTER(2), look_up.found);
    NEXT(5 + pc[5]);
}
