// What the parts of tabling share. tabling/tables.py explains the algorithm.
#ifndef PICATLITE_TABLES_H
#define PICATLITE_TABLES_H

#include "terms/lists.h"

typedef struct {
    PyObject_HEAD
    PyObject *helper; // the `NativeTable` of tables.py
    PyObject *wider;  // a dict of the tables for its open calls, or NULL
    Py_ssize_t input_count, key_count, width;
    Py_ssize_t objective; // the output to be made least or greatest, or -1
    int better;
    bool keeps_ties, may_replay, is_replaying;
    bool *is_key; // for each input
    Value *entries;
    size_t used, capacity;
    Py_ssize_t size, calls, hits;
} Table;

struct TabledCall {
    Table *table;
    uint64_t hash;
    Value first;     // the only answer so far, or 0, as long as there is no list
    PyObject *found; // the list of answers
    Value best;
    uint32_t *seen; // a hash set of positions in `found`, counted from 1
    size_t seen_capacity;
    PyObject *open_answers; // the set of the identities of those that are not ground
    Py_ssize_t oldest_read;
    bool is_running, is_current, was_read, has_changed;
    // For a replay: the rules as they last ran, or NULL, and each incomplete call that they read,
    // followed by how many answers that had been given.
    const void *rules;
    Buffer reads;
    size_t forgettings, version;
    Value keys[];
};

// A call whose inputs hold unbound variables. Those inputs are outputs in the table that it goes
// to. Once it has `found`, it stands for those answers, each of which binds the inputs when it is
// taken.
typedef struct {
    PyObject_HEAD
    PyObject *sources;   // for each of that table's outputs, its place in the call's own outputs,
    Py_ssize_t own;      // of which there are so many, followed by the open inputs
    PyObject *originals; // a structure of the open inputs
    PyObject *copies;    // and one of the copies that the rules are given, or NULL
    PyObject *found;
} OpenCall;

// An answer that is not ground. Each taker gets a copy of `row`, a structure of the outputs.
typedef struct {
    PyObject_HEAD
    PyObject *row;
} OpenAnswer;

struct Evaluation {
    TabledCall *call;
    OpenCall *open; // or NULL
    Py_ssize_t position, outer_oldest, trail_mark;
    bool outer_is_stale, is_repeat; // a repeat is of a call that an older one will complete
    const void *rules;              // NULL unless its inputs are just its keys
    size_t replayed;                // how much of the call's `reads`
    bool is_recorded, is_for_replay;
};

#define NO_DEPENDENCY ((Py_ssize_t)1 << 62)

// How a tabled call is made.
typedef struct {
    const void *rules;
    bool wants_first;
    Value found;
} LookUp;

extern PyTypeObject table_type, open_call_type, open_answer_type;

INLINE uint64_t hash_of_keys(const Value *keys, Py_ssize_t count) {
    uint64_t hash = 0;
    for (Py_ssize_t i = 0; i < count; i++) hash = mixed(hash, shared_hash(keys[i]));
    return mixed(hash, 0);
}

INLINE Py_ssize_t answer_count(TabledCall *call) {
    return call->found ? Py_SIZE(call->found) : call->first != 0;
}

INLINE Py_ssize_t source_of(OpenCall *open, Py_ssize_t output) {
    return one_digit_value(tuple_items(open->sources)[output]);
}

// calls.c

// SUCCEEDED gives the answers, or only the first. FAILED says that there is no first. DECLINED
// says that the rules must run: with `inputs`, which the caller owns, and which are now shared.
Outcome table_look_up(Core *core, PyObject *table, Value *inputs, LookUp *look_up);

// tables.c

Outcome look_up_keys(Core *core, Table *table, const Value *keys, OpenCall *open, LookUp *look_up);
// In a replay the rules may have to run for another call. If so, this gives its inputs; else NULL.
const Value *replayed_inputs(Core *core);
// The one answer of a complete call whose inputs need no sharing, borrowed; or else 0.
#define MOST_PLAIN_KEYS 6
Value sole_answer(Core *core, PyObject *table, Value *inputs);
Outcome table_add(Core *core, const Value *outputs);
Outcome table_end_round(Core *core, LookUp *look_up);
void abandon_evaluations(Core *core, size_t depth);
void forget_incomplete(Core *core, size_t start);

// answers.c

PyObject *answer_list(TabledCall *call);
void forget_answers(TabledCall *call);
Outcome add_answer(Core *core, TabledCall *call, const Value *outputs);
Outcome add_open_call_answer(Core *core, TabledCall *call, OpenCall *open, const Value *outputs);

// open_terms.c

PyObject *row_from_scratch(Core *core, size_t base);
Value key_from_python(Core *core, Table *table, PyObject *term, bool *is_open);
Value variant_key(Core *core, Table *table, PyObject *row, Py_ssize_t *variables);
Value new_open_answer(Core *core, TabledCall *call, const Value *outputs);
// Takes an OpenAnswer, or an OpenCall's answer at `index`. Gives a structure of the outputs.
PyObject *accept_offer(Core *core, PyObject *offer, Py_ssize_t index);

#endif
