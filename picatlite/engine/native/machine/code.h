// Loaded code, and a run of it: a stack of frames that can be put aside between two answers.
#ifndef PICATLITE_CODE_H
#define PICATLITE_CODE_H

#include "kernels/kernels.h"
#include "tabling/tables.h"
#include "opcode_table.h" // written by the build, from opcodes.py

// A word of code. Where it stands for a value, it is that value, or a register's offset in bytes
// with IN_REGISTER set. LAST_USE is set too if the register may give up its reference.
typedef intptr_t Word;

typedef struct {
    PyObject_HEAD
    Word *words;
    Py_ssize_t length;
    const Word *entry; // the routine for `call/N`; a run starts with the first routine
    PyObject *pool;    // keeps alive the objects that the words refer to
    PyObject *starts;  // bytes: the index of each word where the site changes, in order
    PyObject *sites;   // and the site from there on, or None
    uint64_t last_run; // the serial number of the run that last took a reference to it
} Code;

// The header of a frame. Its words are tagged as small integers are, and so is every word above the
// top of the stack. So frames are dropped by releasing words, with no need to know their layout.
enum {
    CALLER,  // how many words below the caller's frame is; 0 for the first frame
    LANDING, // the instruction after the call
    // Only in the frame of a nondeterministic routine:
    TAKER,         // the place on the stack of the frame that gets its answers,
    TAKER_LANDING, // and the landing there
    RESUMPTION,    // where it goes on when it is asked for another answer
};

#define NO_FRAME small(0) // no callee has the first frame

typedef struct {
    PyObject_HEAD
    Core *core;
    PyObject *codes; // the set of all code that its frames may be in
    uint64_t serial_number;
    Value *stack, *limit;
    const Word *pc; // the instruction that is running, or is next; NULL once the run has ended
    Value *frame;   // and its frame
    size_t top;     // set only when the interpreter's loop is left
    bool is_running;
} Run;

extern PyTypeObject core_type, code_type, run_type, primitive_type;

INLINE Value tagged(const Word *pc) { return (Value)pc | 1; }
INLINE const Word *untagged(Value word) { return (const Word *)(word - 1); }
INLINE Value *caller_of(Value *frame) { return frame - small_number(frame[CALLER]); }

INLINE Value *register_at(Value *frame, Word offset) { return (Value *)((char *)frame + offset); }

// The value of an operand, borrowed.
INLINE Value fetch(Value *frame, const Word *operand) {
    Word word = *operand;
    const Value *place =
        (word & 3) == IN_REGISTER ? register_at(frame, word & ~(Word)7) : (const Value *)operand;
    return *place;
}

// The value of an operand, with a reference of its own.
INLINE Value take(Value *frame, const Word *operand) {
    if ((*operand & 7) != (IN_REGISTER | LAST_USE)) return retained(fetch(frame, operand));
    Value *place = register_at(frame, *operand - (IN_REGISTER | LAST_USE)), value = *place;
    *place = EMPTY;
    return value;
}

// Releases the words from `bottom` up to `top`.
INLINE void drop_words(Value *bottom, Value *top) {
    while (top > bottom) {
        if (!is_small(*--top)) assign(top, EMPTY);
    }
}

// interpreter.c

// Goes on until the next answer. Returns it and whether it is the last, or None if there is none.
PyObject *interpret(Run *run);

// steps.c: the longer instructions. Each is given its place in the code.

Outcome call_builtin(Core *core, Value *frame, const Word *pc);
Outcome next_element(Core *core, Value *frame, const Word *pc);
Outcome next_item(Core *core, Value *frame, const Word *pc);
Outcome is_last_item(Value *frame, const Word *pc);
Outcome unpack_answer(Core *core, Value *frame, PyObject *answer, const Word *targets, bool is_row);
Outcome update_or_complain(Core *core, Value *frame, const Word *pc);
Outcome switch_case(Value subject, PyObject *cases, Py_ssize_t *number);
PyObject *find_facts(Core *core, PyObject *index, PyObject *rows, Value *frame, const Word *keys);

// control.c

void grow_stack(Run *run, size_t least_words);
const Word *entry_for(Run *run, PyObject *name, Py_ssize_t arity, bool is_function);
void keep_code(Run *run, Code *code);
PyObject *take_exception(void);
void raise_again(PyObject *taken);
// With an exception set, finds the `catch` that stops it and moves the run there.
bool unwind_to_handler(Run *run);

// primitives.c

PyObject *kernel_names(PyObject *module, PyObject *unused);

// code.c

PyObject *site_at(Code *code, const Word *pc); // borrowed; NULL if the code does not hold `pc`

#endif
