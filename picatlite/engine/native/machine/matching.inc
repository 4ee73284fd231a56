// Part of the loop in interpreter.c: building terms, taking them apart and testing them.

OPCODE(DEREF) {
    assign(REGISTER(1), retained(deref_value(VALUE(2))));
    NEXT(2);
}
OPCODE(NEW_VARIABLE) {
    assign(REGISTER(1), value_of(new_variable()));
    NEXT(1);
}
OPCODE(NEW_CELL) {
    assign(REGISTER(1), value_of(new_cell(boxed(TAKE(2)), boxed(TAKE(3)))));
    NEXT(3);
}
OPCODE(NEW_LIST) {
    PyObject *list = boxed(TAKE(2 + pc[2]));
    for (Word i = pc[2] - 1; i > 0; i--) list = new_cell(boxed(TAKE(2 + i)), list);
    assign(REGISTER(1), value_of(list));
    NEXT(2 + pc[2]);
}
OPCODE(NEW_STRUCTURE) {
    PyObject *structure = blank_structure(pc[2]);
    for (Word i = 0; i < pc[2]; i++) list_items(structure)[i] = boxed(TAKE(3 + i));
    assign(REGISTER(1), value_of(finished_structure(structure)));
    NEXT(2 + pc[2]);
}
OPCODE(REVERSE_ONTO) {
    assign(REGISTER(1), value_of(reverse_onto(boxed(TAKE(2)), boxed(TAKE(3)))));
    NEXT(3);
}
OPCODE(GET_CELL) {
    left = VALUE(1);
    if (!has_type(left, &PyTuple_Type)) GO_TO(LABEL(2));
    load_cell(frame, pc[3], pc[4], object_of(left));
    NEXT(4);
}
OPCODE(GET_STRUCTURE) {
    left = VALUE(1);
    if (!has_functor(left, OBJECT(2), pc[4])) GO_TO(LABEL(3));
    for (Word i = 1; i <= pc[4]; i++) load_part(frame, pc[4 + i], list_items(object_of(left))[i]);
    NEXT(4 + pc[4]);
}
OPCODE(GET_ARGUMENTS) {
    left = VALUE(1);
    for (Word i = 1; i <= pc[2]; i++) load_part(frame, pc[2 + i], list_items(object_of(left))[i]);
    NEXT(2 + pc[2]);
}
OPCODE(BIND) {
    PyObject *value = boxed(TAKE(3));
    bind(core, object_of(VALUE(2)), Py_NewRef(value));
    assign(REGISTER(1), value_of(value));
    NEXT(3);
}
OPCODE(UNIFY) {
    left = VALUE(1);
    right = VALUE(2);
    if (has_type(left, var_type) && referent(object_of(left)) == Py_None &&
        !has_type(right, var_type)) {
        bind(core, object_of(left), new_reference(right));
        NEXT(3);
    }
    NEXT_BY(left == right ? SUCCEEDED : unify_values(core, left, right), 3, 3);
}
OPCODE(UPDATE) {
    if (update_or_complain(core, frame, pc) == RAISED) goto raised;
    NEXT(5);
}

OPCODE(HAS_TYPE) { NEXT_IF(is_this_type(VALUE(1), pc[2]), 3, 3); }
OPCODE(LACKS_TYPE) { NEXT_IF(!is_this_type(VALUE(1), pc[2]), 3, 3); }
OPCODE(IS_INTEGER) {
    left = VALUE(1);
    NEXT_IF(is_small(left) || is_integer(object_of(left)), 2, 2);
}
OPCODE(HAS_FUNCTOR) { NEXT_IF(has_functor(VALUE(1), OBJECT(2), pc[3]), 4, 4); }
OPCODE(IS_ATOM) { NEXT_IF(holds_atom(VALUE(1), OBJECT(2)), 3, 3); }
OPCODE(IS_NOT_ATOM) { NEXT_IF(!holds_atom(VALUE(1), OBJECT(2)), 3, 3); }
OPCODE(IDENTICAL) {
    left = unboxed(VALUE(1));
    right = unboxed(VALUE(2));
    if (is_small(left & right)) NEXT_IF(left == right, 3, 3);
    NEXT_BY(identical_values(left, right), 3, 3);
}
OPCODE(NOT_IDENTICAL) {
    left = unboxed(VALUE(1));
    right = unboxed(VALUE(2));
    if (is_small(left & right)) NEXT_IF(left != right, 3, 3);
    if ((status = identical_values(left, right)) == RAISED) goto raised;
    NEXT_IF(!status, 3, 3);
}
