// Linear tabling: the twin of tabling/tables.py, which explains the algorithm.
//
// The rules of a tabled call run on the machine's own stack, between `table_look_up` and
// `table_end_round`.
#include "tabling/tables.h"

// An entry is a call's keys and then its state. That of a complete call is a tuple of its answers,
// or its only answer: a small integer, or an address tagged ONE_OBJECT, where 0 stands for none.
// That of any other is the address of its TabledCall, tagged PENDING.
enum { ONE_OBJECT = 2, PENDING = 4, TAG = 7 };
#define FREE_SLOT 0
#define FORGOTTEN ((Value)PENDING)

// The entries.

// The state of the entry for these keys, or of the free slot where it would go.
INLINE Value *find_entry(Table *table, const Value *keys, uint64_t hash) {
    Py_ssize_t count = table->key_count;
    for (;; hash++) {
        Value *entry = table->entries + (hash & (table->capacity - 1)) * (size_t)(count + 1);
        Py_ssize_t i = 0;
        if (entry[count] == FREE_SLOT) return entry + count;
        while (i < count && same_shared(entry[i], keys[i])) i++;
        if (i == count) return entry + count;
    }
}

INLINE bool is_pending(Value state) { return (state & TAG) == PENDING && state != FORGOTTEN; }

// Moves the entries to a new array. Unless it `keeps_complete`, only pending calls are moved.
static void rebuild(Table *table, size_t capacity, bool keeps_complete) {
    Py_ssize_t count = table->key_count;
    Value *old = table->entries, *end = old ? old + table->capacity * (size_t)(count + 1) : NULL;
    table->entries = capacity ? allocate(capacity, (size_t)(count + 1) * sizeof(Value)) : NULL;
    table->capacity = capacity;
    table->used = 0;
    for (Value *entry = old; entry != end; entry += count + 1) {
        Value state = entry[count];
        if (state == FREE_SLOT) continue;
        if (state != FORGOTTEN && (keeps_complete || is_pending(state))) {
            Value *moved = find_entry(table, entry, hash_of_keys(entry, count)) - count;
            memcpy(moved, entry, (size_t)(count + 1) * sizeof(Value));
            table->used++;
            continue;
        }
        for (Py_ssize_t i = 0; i < count; i++) release(entry[i]);
        if (!is_small(state) && (state & ~(Value)TAG)) release(state & ~(Value)TAG);
    }
    table->size = (Py_ssize_t)table->used;
    PyMem_Free(old);
}

INLINE Evaluation *innermost(Core *core) {
    return &core->tabling.evaluations[core->tabling.depth - 1];
}

Outcome table_add(Core *core, const Value *outputs) {
    TabledCall *call = innermost(core)->call;
    OpenCall *open = innermost(core)->open;
    return open ? add_open_call_answer(core, call, open, outputs) : add_answer(core, call, outputs);
}

// Gives the caller the answers in an entry's state. Those of a pending call may still grow.
static Outcome deliver(Value state, OpenCall *open, bool wants_first, Value *found) {
    Value only = 0;
    PyObject *sequence = NULL;
    if (is_pending(state)) {
        TabledCall *call = (TabledCall *)(state & ~(Value)TAG);
        only = call->first;
        sequence = wants_first && !open ? call->found : answer_list(call);
    } else if (is_small(state) || (state & TAG) == ONE_OBJECT) {
        only = is_small(state) ? state : state & ~(Value)TAG;
    } else {
        sequence = object_of(state);
    }
    if (wants_first && !open) {
        if (sequence) only = Py_SIZE(sequence) ? value_of(PySequence_Fast_ITEMS(sequence)[0]) : 0;
        *found = only ? retained(only) : EMPTY;
        return only != 0;
    }
    if (sequence) {
        Py_INCREF(sequence);
    } else if (only) {
        sequence = blank_tuple(1);
        tuple_items(sequence)[0] = new_reference(only);
    } else {
        sequence = allocated(PyTuple_New(0));
    }
    if (open == NULL) return give(found, sequence);
    open->found = sequence;
    if (wants_first && Py_SIZE(sequence) == 0) return FAILED;
    return give(found, Py_NewRef((PyObject *)open));
}

// The calls.

// Takes a call off its table, leaving its answers there if it is complete. Returns the new state.
static Value retire(TabledCall *call, bool is_complete) {
    Table *table = call->table;
    Value state = FORGOTTEN;
    if (is_complete && answer_count(call) > 1) {
        state = value_of(allocated(PyList_AsTuple(call->found)));
    } else if (is_complete) {
        state = call->found && Py_SIZE(call->found) ? loaded(list_items(call->found)[0])
                : call->first                       ? retained(call->first)
                                                    : 0;
        if (!is_small(state)) state |= ONE_OBJECT;
    } else {
        table->size--;
    }
    *find_entry(table, call->keys, call->hash) = state;
    forget_answers(call);
    Py_XDECREF(call->found);
    release(call->best);
    PyMem_Free(call->reads.items);
    PyMem_Free(call);
    return state;
}

// Calls that the last round did not reach may lack answers, so they are only forgotten.
static Value retire_from(Core *core, size_t start, bool completes) {
    Buffer *incomplete = &core->tabling.incomplete;
    Value state = FORGOTTEN;
    while (incomplete->count > start) {
        TabledCall *call = (TabledCall *)incomplete->items[incomplete->count - 1];
        Table *table = call->table;
        state = retire(call, completes && call->is_current);
        incomplete->count--; // only now, so that the call is still forgotten if memory ran out
        Py_DECREF(table);
    }
    return state;
}

void forget_incomplete(Core *core, size_t start) {
    core->tabling.forgettings++;
    retire_from(core, start, false);
}

static void begin_round(Core *core) {
    core->tabling.oldest_read = NO_DEPENDENCY;
    core->tabling.is_stale = innermost(core)->call->was_read = false;
    innermost(core)->replayed = 0;
    innermost(core)->is_recorded = false;
}

static void reserve_evaluation(Tabling *tabling) {
    if (tabling->depth == tabling->capacity) {
        size_t capacity = tabling->capacity * 2 + 8;
        tabling->evaluations = reallocate(tabling->evaluations, capacity, sizeof(Evaluation));
        tabling->capacity = capacity;
    }
}

static void begin_evaluation(Core *core, Evaluation begun) {
    Tabling *tabling = &core->tabling;
    reserve_evaluation(tabling);
    Py_XINCREF((PyObject *)begun.open);
    begun.position = (Py_ssize_t)tabling->incomplete.count - !begun.is_repeat;
    begun.outer_oldest = tabling->oldest_read;
    begun.outer_is_stale = tabling->is_stale;
    begun.trail_mark = trail_mark(core);
    begun.call->is_running = true;
    tabling->evaluations[tabling->depth++] = begun;
    begin_round(core);
}

// The caller's evaluation depends on whatever older call this one has read.
static Evaluation end_evaluation(Tabling *tabling) {
    Evaluation ended = tabling->evaluations[--tabling->depth];
    if (tabling->oldest_read < ended.position) {
        tabling->oldest_read = Py_MIN(tabling->oldest_read, ended.outer_oldest);
        tabling->is_stale |= ended.outer_is_stale;
    } else {
        tabling->oldest_read = ended.outer_oldest;
        tabling->is_stale = ended.outer_is_stale;
    }
    return ended;
}

void abandon_evaluations(Core *core, size_t depth) {
    while (core->tabling.depth > depth) {
        Evaluation ended = end_evaluation(&core->tabling);
        ended.call->is_running = false;
        forget_incomplete(core, (size_t)ended.position);
        Py_XDECREF(ended.open);
    }
}

static TabledCall *new_call(Core *core, Table *table, const Value *keys, uint64_t hash) {
    size_t key_bytes = (size_t)table->key_count * sizeof(Value);
    reserve_evaluation(&core->tabling); // a call that is left without one would never be forgotten
    TabledCall *call = allocate(1, sizeof(TabledCall) + key_bytes);
    call->table = (Table *)Py_NewRef((PyObject *)table);
    call->hash = hash;
    call->best = EMPTY;
    call->oldest_read = (Py_ssize_t)core->tabling.incomplete.count;
    if (key_bytes) memcpy(call->keys, keys, key_bytes);
    push(&core->tabling.incomplete, (Value)call);
    return call;
}

static void mark_as_read(Core *core, TabledCall *call) {
    if (!call->was_read) call->has_changed = false;
    call->was_read = true;
    core->tabling.oldest_read = Py_MIN(core->tabling.oldest_read, call->oldest_read);
}

// Notes that the rules that are running have read an incomplete call.
static void record_read(Core *core, TabledCall *call) {
    if (core->tabling.depth == 0 || !innermost(core)->is_recorded) return;
    TabledCall *reader = innermost(core)->call;
    if (reader->table != call->table) reader->rules = NULL;
    push(&reader->reads, (Value)call);
    push(&reader->reads, call->version);
}

// Goes through the innermost call's reads, and those of each call that must first be brought up to
// date. Stops where the innermost call then is to run its rules, or is unchanged and need not.
static bool must_run_rules(Core *core) {
    for (;;) {
        Evaluation *evaluation = innermost(core);
        TabledCall *call = evaluation->call;
        if (!call->table->is_replaying) return true;
        if (!call->rules || !evaluation->rules || call->forgettings != core->tabling.forgettings) {
            break;
        }
        if (evaluation->replayed == call->reads.count) return false;
        const Value *read = call->reads.items + evaluation->replayed;
        TabledCall *other = (TabledCall *)read[0];
        work_until_poll--;
        if (other->is_running || other->is_current) {
            mark_as_read(core, other);
            if (other->version != read[1]) break;
            evaluation->replayed += 2;
        } else if (other->rules == evaluation->rules) {
            Evaluation inner = {
                .call = other, .rules = other->rules, .is_repeat = true, .is_for_replay = true};
            begin_evaluation(core, inner);
        } else {
            break;
        }
    }
    TabledCall *call = innermost(core)->call;
    call->rules = innermost(core)->rules;
    call->forgettings = core->tabling.forgettings;
    call->reads.count = 0;
    innermost(core)->is_recorded = true;
    return true;
}

const Value *replayed_inputs(Core *core) {
    Evaluation *evaluation = innermost(core);
    return evaluation->is_recorded && evaluation->rules ? evaluation->call->keys : NULL;
}

static Outcome evaluate(Core *core, Evaluation begun, LookUp *look_up) {
    begun.rules = begun.call->table->may_replay ? look_up->rules : NULL;
    begin_evaluation(core, begun);
    return must_run_rules(core) ? DECLINED : table_end_round(core, look_up);
}

Outcome look_up_keys(Core *core, Table *table, const Value *keys, OpenCall *open, LookUp *look_up) {
    uint64_t hash = hash_of_keys(keys, table->key_count);
    if (3 * table->used >= 2 * table->capacity) {
        rebuild(table, Py_MAX(table->capacity * 2, 8), true);
    }
    Value *state = find_entry(table, keys, hash);
    table->calls++;
    if (*state == FREE_SLOT || *state == FORGOTTEN) {
        Value *own_keys = state - table->key_count;
        if (*state == FREE_SLOT) {
            for (Py_ssize_t i = 0; i < table->key_count; i++) own_keys[i] = retained(keys[i]);
            *state = FORGOTTEN;
            table->used++;
        }
        TabledCall *call = new_call(core, table, own_keys, hash);
        *state = (Value)call | PENDING;
        table->size++;
        return evaluate(core, (Evaluation){.call = call, .open = open}, look_up);
    }
    if (is_pending(*state)) {
        TabledCall *call = (TabledCall *)(*state & ~(Value)TAG);
        if (!call->is_running && !call->is_current) {
            return evaluate(core, (Evaluation){.call = call, .open = open, .is_repeat = true},
                            look_up);
        }
        mark_as_read(core, call);
        record_read(core, call);
    }
    table->hits++;
    return deliver(*state, open, look_up->wants_first, &look_up->found);
}

Value sole_answer(Core *core, PyObject *object, Value *inputs) {
    Table *table = (Table *)object;
    if (table->key_count != table->input_count || table->capacity == 0) return 0;
    for (Py_ssize_t i = 0; i < table->key_count; i++) {
        if (is_small(inputs[i] = unboxed(inputs[i]))) continue;
        PyObject *key = object_of(inputs[i]);
        if (!is_atom(key) && !(is_compound(key) && is_shared(core, key))) return 0;
    }
    Value state = *find_entry(table, inputs, hash_of_keys(inputs, table->key_count));
    if (!is_small(state)) state = (state & TAG) == ONE_OBJECT ? state & ~(Value)TAG : 0;
    table->calls += state != 0;
    table->hits += state != 0;
    return state;
}

// Ends the innermost evaluation, and gives the answers to whoever made the call.
static Outcome finish(Core *core, bool is_leader, LookUp *look_up) {
    Tabling *tabling = &core->tabling;
    TabledCall *call = innermost(core)->call;
    call->is_running = false;
    call->is_current = true;
    Value state = (Value)call | PENDING;
    // A table that was discarded meanwhile lives only as long as its calls.
    PyObject *table = Py_NewRef((PyObject *)call->table);
    if (is_leader) {
        state = retire_from(core, (size_t)innermost(core)->position, true);
    } else {
        tabling->oldest_read = call->oldest_read = Py_MIN(call->oldest_read, tabling->oldest_read);
    }
    Evaluation ended = end_evaluation(tabling);
    Outcome outcome = DECLINED;
    if (!ended.is_for_replay) {
        if (!is_leader) record_read(core, call);
        outcome = deliver(state, ended.open, look_up->wants_first, &look_up->found);
    }
    Py_XDECREF(ended.open);
    Py_DECREF(table);
    return outcome;
}

Outcome table_end_round(Core *core, LookUp *look_up) {
    Tabling *tabling = &core->tabling;
    do {
        Evaluation *evaluation = innermost(core);
        TabledCall *call = evaluation->call;
        tabling->is_stale |= call->was_read && call->has_changed;
        if (undo(core, evaluation->trail_mark) == RAISED) return RAISED;
        bool is_leader = !evaluation->is_repeat && tabling->oldest_read >= evaluation->position;
        if (is_leader && tabling->is_stale) {
            for (size_t i = (size_t)evaluation->position; i < tabling->incomplete.count; i++) {
                ((TabledCall *)tabling->incomplete.items[i])->is_current = false;
            }
            call->table->is_replaying = call->table->may_replay;
            begin_round(core);
        } else {
            Outcome outcome = finish(core, is_leader, look_up);
            if (outcome != DECLINED) return outcome;
        }
    } while (!must_run_rules(core));
    return DECLINED;
}

// The type.

static PyObject *table_new(PyTypeObject *type, PyObject *arguments, PyObject *Py_UNUSED(keywords)) {
    PyObject *helper;
    const char *is_key;
    Py_ssize_t input_count, key_count, width, objective;
    int better, keeps_ties;
    if (!PyArg_ParseTuple(arguments, "Oy#nnnip", &helper, &is_key, &input_count, &key_count, &width,
                          &objective, &better, &keeps_ties)) {
        return NULL;
    }
    Table *table = (Table *)type->tp_alloc(type, 0);
    if (table == NULL) return NULL;
    table->helper = Py_NewRef(helper);
    table->input_count = input_count;
    table->key_count = key_count;
    table->width = width;
    table->objective = objective;
    table->better = better;
    table->keeps_ties = keeps_ties;
    if ((table->is_key = PyMem_Calloc((size_t)input_count + 1, sizeof(bool))) == NULL) {
        Py_DECREF(table);
        return PyErr_NoMemory();
    }
    for (Py_ssize_t i = 0; i < input_count; i++) table->is_key[i] = is_key[i];
    return (PyObject *)table;
}

static int table_traverse(PyObject *self, visitproc visit, void *arg) {
    Py_VISIT(((Table *)self)->helper);
    Py_VISIT(((Table *)self)->wider);
    return 0;
}

static void table_dealloc(PyObject *self) {
    Table *table = (Table *)self;
    PyObject_GC_UnTrack(self);
    rebuild(table, 0, false); // no call is pending, as each holds a reference to its table
    PyMem_Free(table->is_key);
    Py_XDECREF(table->helper);
    Py_XDECREF(table->wider);
    Py_TYPE(self)->tp_free(self);
}

static PyObject *clear_complete(PyObject *self, PyObject *Py_UNUSED(unused)) {
    Table *table = (Table *)self;
    // Each pending call holds a reference, so the count bounds how many there are.
    size_t capacity = 8;
    while (capacity < 2 * (size_t)Py_REFCNT(self)) capacity *= 2;
    rebuild(table, capacity, false);
    Py_RETURN_NONE;
}

static PyObject *table_clear(PyObject *self, PyObject *unused) {
    return guarded(clear_complete, self, unused);
}

static PyMethodDef table_methods[] = {
    {"clear", table_clear, METH_NOARGS, "Forget the calls that are complete."},
    {NULL, NULL, 0, NULL},
};

static PyMemberDef table_members[] = {
    {"size", T_PYSSIZET, offsetof(Table, size), READONLY, NULL},
    {"calls", T_PYSSIZET, offsetof(Table, calls), READONLY, NULL},
    {"may_replay", T_BOOL, offsetof(Table, may_replay), 0, NULL},
    {"hits", T_PYSSIZET, offsetof(Table, hits), READONLY, NULL},
    {NULL, 0, 0, 0, NULL},
};

PyTypeObject table_type = {
    PyVarObject_HEAD_INIT(NULL, 0).tp_name = "picatlite.engine.native._machine.Table",
    .tp_basicsize = sizeof(Table),
    .tp_flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC,
    .tp_new = table_new,
    .tp_traverse = table_traverse,
    .tp_dealloc = table_dealloc,
    .tp_methods = table_methods,
    .tp_members = table_members,
};
