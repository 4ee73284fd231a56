// Part of the loop in interpreter.c: jumps, calls, answers, `catch` and the trail.

// Calls read these, and never run them.
OPCODE(ROUTINE) {
    goto unreachable;
}
OPCODE(RETURNED) { goto unreachable; }
OPCODE(ANSWERED) { goto unreachable; }
OPCODE(RELAYED) { goto unreachable; }
OPCODE(EXECUTED) { goto unreachable; }
OPCODE(UNREACHABLE) {
unreachable:
    PyErr_Format(PyExc_SystemError, "the native machine ran into opcode %zd", *pc);
    goto raised;
}
OPCODE(MOVE) {
    assign(REGISTER(1), TAKE(2));
    NEXT(2);
}
OPCODE(JUMP) { GO_TO(LABEL(1)); }
OPCODE(JUMP_BACK) {
    COUNT_WORK();
    GO_TO(LABEL(1));
}
OPCODE(SWITCH) {
    Py_ssize_t number = 0;
    if ((status = switch_case(VALUE(1), OBJECT(2), &number)) == RAISED) goto raised;
    GO_TO(status ? LABEL(4 + number) : pc + 4 + pc[3]);
}

OPCODE(CALL) {
    COUNT_WORK();
    routine = LABEL(1);
    RESERVE(routine);
    top[LANDING] = tagged(pass(frame, pc + 2, top + DETERMINISTIC_HEADER));
    top[CALLER] = small(top - frame);
    callee = top;
    top += routine[1];
    SWITCH_TO(callee, routine + 2);
}
OPCODE(LAST_CALL) {
    COUNT_WORK();
    routine = LABEL(1);
    RESERVE(routine);
    top[LANDING] = tagged(pass(frame, pc + 2, top + DETERMINISTIC_HEADER));
    top[CALLER] = small(top - frame);
    callee = top;
    if (top - run->stack > DEEP_STACK) callee = take_over(frame, top, DETERMINISTIC_HEADER + pc[2]);
    top = callee + routine[1];
    SWITCH_TO(callee, routine + 2);
}
OPCODE(RETURN) {
    Value *caller = caller_of(frame);
    pc = deliver(frame, pc + 1, caller, untagged(frame[LANDING]) + 2);
    drop_words(frame + DETERMINISTIC_HEADER, top);
    top = frame;
    SWITCH_TO(caller, pc);
}
OPCODE(FAIL) {
    pc = untagged(frame[LANDING]);
    drop_words(frame + DETERMINISTIC_HEADER, top);
    top = frame;
    SWITCH_TO(caller_of(frame), LABEL(1));
}
OPCODE(RECORD_FAILURE) {
    core->failures[core->failure_count++ % FAILURES_KEPT] = OBJECT(1);
    NEXT(1);
}

OPCODE(SOLVE_TERM) {
    COUNT_WORK();
    Py_ssize_t arity;
    PyObject *name = open_goal(run, VALUE(1), pc[2], &arity);
    if (name == NULL || !(routine = entry_for(run, name, arity + pc[3] - pc[2], pc[2]))) {
        goto raised;
    }
    RESERVE(routine);
    for (Py_ssize_t i = 0; i < arity; i++) {
        PyObject *argument = list_items(object_of(deref_value(VALUE(1))))[1 + i];
        top[NONDETERMINISTIC_HEADER + i] = loaded(argument);
    }
    landing = pass(frame, pc + 3, top + NONDETERMINISTIC_HEADER + arity);
    input_count = arity + pc[3];
    goto enter_nondeterministic;
}
OPCODE(SOLVE) {
    COUNT_WORK();
    routine = LABEL(1);
    RESERVE(routine);
    landing = pass(frame, pc + 2, top + NONDETERMINISTIC_HEADER);
    input_count = pc[2];
enter_nondeterministic:
    top[CALLER] = small(top - frame);
    top[LANDING] = tagged(landing);
    if (*landing == OP_ANSWERED) {
        top[TAKER] = small(frame - run->stack);
        top[TAKER_LANDING] = tagged(landing);
        assign(register_at(frame, landing[2]), small(top - run->stack));
    } else {
        top[TAKER] = frame[TAKER];
        top[TAKER_LANDING] = frame[TAKER_LANDING];
    }
    callee = top;
    if (*landing == OP_EXECUTED && top - run->stack > DEEP_STACK) {
        callee = take_over(frame, top, NONDETERMINISTIC_HEADER + input_count);
    }
    top = callee + routine[1];
    SWITCH_TO(callee, routine + 2);
}
OPCODE(YIELD) {
    Value *taker = run->stack + small_number(frame[TAKER]);
    landing = untagged(frame[TAKER_LANDING]);
    frame[RESUMPTION] = tagged(pc + 2 + pc[1]);
    assign(register_at(taker, landing[3]), small(frame - run->stack));
    SWITCH_TO(taker, deliver(frame, pc + 1, taker, landing + 4));
}
OPCODE(LAST_ANSWER) {
    Value *taker = run->stack + small_number(frame[TAKER]), resumed = NO_FRAME;
    const Word *taker_landing = untagged(frame[TAKER_LANDING]);
    pc = deliver(frame, pc + 1, taker, taker_landing + 4);
    // Callers that made this call last are dropped too. If the next caller only passes answers on,
    // it is the one to resume for more.
    callee = frame;
    while (*(landing = untagged(callee[LANDING])) == OP_EXECUTED) callee = caller_of(callee);
    if (*landing == OP_RELAYED) {
        caller_of(callee)[RESUMPTION] = tagged((const Word *)landing[1]);
        resumed = small(caller_of(callee) - run->stack);
    }
    assign(register_at(taker, taker_landing[3]), resumed);
    drop_words(callee + NONDETERMINISTIC_HEADER, top);
    top = callee;
    SWITCH_TO(taker, pc);
}
OPCODE(REDO) {
    if (*REGISTER(1) == NO_FRAME) GO_TO((const Word *)LABEL(2)[1]);
    callee = run->stack + small_number(*REGISTER(1));
    SWITCH_TO(callee, untagged(callee[RESUMPTION]));
}
OPCODE(IS_LAST_ANSWER) { NEXT_IF(*REGISTER(1) == NO_FRAME, 2, 2); }
OPCODE(CUT) {
    Value *bottom = run->stack + small_number(*REGISTER(1));
    drop_words(bottom, top);
    top = bottom;
    NEXT(1);
}

OPCODE(ENTER_CATCH) {
    assign(REGISTER(1), small(trail_mark(core)));
    assign(REGISTER(2), small((intptr_t)core->tabling.depth));
    NEXT(2);
}
OPCODE(LEAVE_CATCH) {
    assign(REGISTER(1), small(0));
    NEXT(4);
}
OPCODE(NOTE_LAST_ANSWER) {
    core->was_last_answer = VALUE(1) == NO_FRAME;
    NEXT(1);
}
OPCODE(HAND_OVER) {
    PyObject *answer = pc[1] ? boxed(TAKE(2)) : Py_NewRef(Py_True);
    PyObject *is_last = *REGISTER(2 + pc[1]) == NO_FRAME ? Py_True : Py_False;
    run->pc = pc + 3 + pc[1];
    run->top = (size_t)(top - run->stack);
    return Py_BuildValue("NO", answer, is_last);
}
OPCODE(FINISH) { Py_RETURN_NONE; }

OPCODE(MARK) {
    assign(REGISTER(1), small(trail_mark(core)));
    NEXT(1);
}
OPCODE(UNDO) {
    if (undo(core, small_number(*REGISTER(1))) == RAISED) goto raised;
    NEXT(1);
}
OPCODE(TIDY) {
    if (UNLIKELY(trail_mark(core) > small_number(*REGISTER(2)))) {
        *REGISTER(2) = small(tidy_trail(core, small_number(*REGISTER(1)), pc[3]));
    }
    NEXT(3);
}
