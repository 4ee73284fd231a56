// The loop that runs instructions. opcodes.py says what the operands of each one are.
//
// Frames lie on one stack. A routine that gives an answer and may have more leaves its frame where
// it is, and its caller goes on below. So the frames above the running one are its choice points.
#include "terms/arithmetic.h"
#include "machine/code.h"

// Past this many words, a last call takes over its caller's frame. Until then the frame stays, so
// that a backtrace shows the same calls as on the Python engine.
#define DEEP_STACK (1 << 18)

#if defined(__GNUC__) && !defined(PICATLITE_PLAIN_SWITCH)
#define OPCODE(name) do_##name:
#define JUMP_TO_OPCODE() goto *targets[*pc] // NOLINT(bugprone-macro-parentheses)
#else
#define OPCODE(name) case OP_##name:
#define JUMP_TO_OPCODE() goto dispatch
#endif

// Almost any instruction can run Python code, which may ask where the run is, or can fail to
// allocate, which needs a backtrace. So the place is saved on the way to every instruction, and no
// opcode has to remember to. Only SWITCH_TO changes the frame, as test_machine.py checks.
#define DISPATCH() \
    do { \
        run->pc = pc; \
        JUMP_TO_OPCODE(); \
    } while (0)

// The operands of the instruction at `pc`, counted from 1.
#define VALUE(n) fetch(frame, pc + (n))
#define TAKE(n) take(frame, pc + (n))
#define REGISTER(n) register_at(frame, pc[n])
#define LABEL(n) ((const Word *)pc[n])
#define OBJECT(n) ((PyObject *)pc[n])

// Each of these ends an instruction.
#define GO_TO(place) \
    do { \
        pc = (place); \
        DISPATCH(); \
    } while (0)
#define SWITCH_TO(new_frame, place) \
    do { \
        pc = (place); \
        run->frame = frame = (new_frame); \
        DISPATCH(); \
    } while (0)
#define NEXT(operands) GO_TO(pc + 1 + (operands))
#define NEXT_IF(condition, label, operands) \
    do { \
        if (condition) NEXT(operands); \
        GO_TO(LABEL(label)); \
    } while (0)
#define NEXT_BY(outcome, label, operands) \
    do { \
        status = (outcome); \
        if (status == RAISED) goto raised; \
        NEXT_IF(status, label, operands); \
    } while (0)

#define COUNT_WORK() \
    do { \
        if (UNLIKELY(--work_until_poll < 0)) goto poll; \
    } while (0)

// Makes room for the frame of `routine` at the top.
#define RESERVE(routine) \
    do { \
        if (UNLIKELY(top + (routine)[1] > run->limit)) { \
            size_t used = (size_t)(top - run->stack); \
            grow_stack(run, used + (size_t)(routine)[1]); \
            frame = run->frame; \
            top = run->stack + used; \
        } \
    } while (0)

INLINE bool is_this_type(Value value, Word type) { return has_type(value, (PyTypeObject *)type); }

INLINE bool holds_atom(Value value, PyObject *atom) {
    return !is_small(value) && is_this_atom(object_of(value), atom);
}

INLINE bool has_functor(Value value, PyObject *name, Word arity) {
    return has_type(value, &PyList_Type) && Py_SIZE(object_of(value)) == arity + 1 &&
           same_atom(list_items(object_of(value))[0], name);
}

INLINE void load_part(Value *frame, Word target, PyObject *part) {
    if (target) assign(register_at(frame, target), retained(value_of(part)));
}

// The tail may go to the register that holds the cell, so it is loaded last.
INLINE void load_cell(Value *frame, Word head, Word tail, PyObject *cell) {
    load_part(frame, head, head_of(cell));
    load_part(frame, tail, tail_of(cell));
}

// Copies counted operands into consecutive words, which hold no references. Returns what follows.
INLINE const Word *pass(Value *frame, const Word *operands, Value *destination) {
    Word count = *operands++;
    for (Word i = 0; i < count; i++) destination[i] = take(frame, operands + i);
    return operands + count;
}

// Gives counted operands to counted registers of another frame. Returns what follows the latter.
INLINE const Word *deliver(Value *frame, const Word *operands, Value *taker, const Word *targets) {
    Word count = *operands;
    for (Word i = 1; i <= count; i++) {
        assign(register_at(taker, targets[i]), take(frame, operands + i));
    }
    return targets + 1 + count;
}

// Gives counted registers the inputs of the tabled rules that are to run: these, unless it is a
// replay.
static void set_inputs(Core *core, Value *frame, const Word *registers, const Value *inputs) {
    if (replayed_inputs(core)) inputs = replayed_inputs(core);
    for (Word i = 0; inputs && i < registers[0]; i++) {
        assign(register_at(frame, registers[1 + i]), retained(inputs[i]));
    }
}

// Moves the first `words` of a new frame down over its caller's frame, and returns that. The callee
// will return to where its caller would have.
static Value *take_over(Value *caller, Value *callee, Word words) {
    callee[CALLER] = caller[CALLER];
    callee[LANDING] = caller[LANDING];
    drop_words(caller, callee);
    for (Word i = 0; i < words; i++) {
        caller[i] = callee[i];
        callee[i] = EMPTY;
    }
    return caller;
}

// The name and the arguments of a goal that is held as a term.
static PyObject *open_goal(Run *run, Value goal, bool is_function, Py_ssize_t *arity) {
    goal = deref_value(goal);
    *arity = has_type(goal, &PyList_Type) ? Py_SIZE(object_of(goal)) - 1 : 0;
    if (*arity) return list_items(object_of(goal))[0];
    if (has_type(goal, &PyUnicode_Type)) return object_of(goal);
    return PyObject_CallMethod(run->core->bridge, "refuse_goal", "Ni", new_reference(goal),
                               is_function);
}

PyObject *interpret(Run *run) {
    Core *const core = run->core;
    const Word *pc, *routine, *landing;
    Value *frame, *callee, *top, left, right;
    Word input_count;
    Outcome status;
#if defined(__GNUC__) && !defined(PICATLITE_PLAIN_SWITCH)
#define TARGET(name) &&do_##name,
    // On the stack, the table is reached without first loading its address.
    const void *const targets[] = {FOR_EACH_OPCODE(TARGET)};
#endif

resume:
    pc = run->pc;
    frame = run->frame;
    top = run->stack + run->top;
#if defined(__GNUC__) && !defined(PICATLITE_PLAIN_SWITCH)
    DISPATCH();
    {
#else
dispatch:
    switch (*pc) {
#endif
#include "machine/calling.inc"
#include "machine/matching.inc"
#include "machine/calculating.inc"
#include "machine/looping.inc"
    }

poll: // and then run the instruction at `pc`
    if (poll_host()) DISPATCH();

raised:
    run->top = (size_t)(top - run->stack);
    if (unwind_to_handler(run)) goto resume;
    return NULL;
}
