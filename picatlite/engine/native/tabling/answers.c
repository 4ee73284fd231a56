// The answers of one tabled call, and which of them stay. The twin of tabling/answers.py.
#include "tabling/tables.h"

#define FEW_ANSWERS 4 // with more, a call keeps a hash set of them

PyObject *answer_list(TabledCall *call) {
    if (call->found == NULL) {
        call->found = allocated(PyList_New(call->first != 0));
        if (call->first) PyList_SET_ITEM(call->found, 0, boxed(call->first));
        call->first = 0;
    }
    return call->found;
}

void forget_answers(TabledCall *call) {
    if (call->first) release(call->first);
    call->first = 0;
    PyMem_Free(call->seen);
    call->seen = NULL;
    call->seen_capacity = 0;
    Py_CLEAR(call->open_answers);
}

// Takes the outputs as they are, to make the answer that the Python engine would.
static Value answer_of(const Value *outputs, Py_ssize_t width) {
    if (width < 2) return retained(width ? outputs[0] : value_of(Py_True));
    PyObject *row = blank_tuple(width);
    for (Py_ssize_t i = 0; i < width; i++) tuple_items(row)[i] = new_reference(outputs[i]);
    return value_of(row);
}

INLINE Value part_of_answer(PyObject *answer, Py_ssize_t width, Py_ssize_t i) {
    return unboxed(value_of(width == 1 ? answer : tuple_items(answer)[i]));
}

INLINE bool is_open(PyObject *answer) { return Py_IS_TYPE(answer, &open_answer_type); }

static bool is_answer(PyObject *answer, const Value *shared, Py_ssize_t width) {
    if (is_open(answer)) return false;
    for (Py_ssize_t i = 0; i < width; i++) {
        if (!same_shared(part_of_answer(answer, width, i), shared[i])) return false;
    }
    return true;
}

static void grow_seen(TabledCall *call, Py_ssize_t width) {
    if (Py_SIZE(call->found) >> 30) lack_of_memory(); // the positions must keep to 32 bits
    size_t capacity = (size_t)4 * FEW_ANSWERS;
    while (capacity < 4 * (size_t)Py_SIZE(call->found)) capacity *= 2;
    uint32_t *seen = allocate(capacity, sizeof(uint32_t));
    for (Py_ssize_t n = 0; n < Py_SIZE(call->found); n++) {
        PyObject *answer = list_items(call->found)[n];
        if (is_open(answer)) continue;
        uint64_t hash = 0;
        for (Py_ssize_t i = 0; i < width; i++) {
            hash = mixed(hash, shared_hash(part_of_answer(answer, width, i)));
        }
        for (hash = mixed(hash, 0); seen[hash & (capacity - 1)];) hash++;
        seen[hash & (capacity - 1)] = (uint32_t)n + 1;
    }
    PyMem_Free(call->seen);
    call->seen = seen;
    call->seen_capacity = capacity;
}

// Whether a ground answer is new. If so, it must be added next.
static bool is_new_answer(TabledCall *call, const Value *shared, Py_ssize_t width) {
    Py_ssize_t count = answer_count(call);
    if (count == 0 || width == 0) return count == 0;
    PyObject **answers = list_items(answer_list(call));
    if (count <= FEW_ANSWERS) {
        while (count && !is_answer(answers[count - 1], shared, width)) count--;
        return count == 0;
    }
    if (2 * (size_t)count >= call->seen_capacity) grow_seen(call, width);
    for (uint64_t hash = hash_of_keys(shared, width);; hash++) {
        uint32_t *position = &call->seen[hash & (call->seen_capacity - 1)];
        if (*position == 0) *position = (uint32_t)count + 1;
        if (*position > count) return true;
        if (is_answer(answers[*position - 1], shared, width)) return false;
    }
}

// Compares an answer with the best so far. FAILED drops it. A better one replaces all others.
static Outcome judge(Core *core, TabledCall *call, Value objective) {
    Table *table = call->table;
    objective = unboxed(deref_value(objective));
    int order = table->better;
    if (answer_count(call) && is_small(objective) && is_small(call->best)) {
        order = (small_number(objective) > small_number(call->best)) -
                (small_number(objective) < small_number(call->best));
    } else if (answer_count(call)) {
        PyObject *left = new_reference(objective), *right = new_reference(call->best);
        order = compare(left, right);
        release_object(left);
        release_object(right);
        if (order == ORDER_RAISED) return RAISED;
    }
    if (order != table->better) return order == 0 && table->keeps_ties;
    Value best = objective;
    if (!is_small(best) && !(best = value_of(copy_term(core, object_of(best), NULL)))) {
        return RAISED;
    }
    assign(&call->best, best);
    forget_answers(call);
    if (call->found && PyList_SetSlice(call->found, 0, PY_SSIZE_T_MAX, NULL) < 0) return RAISED;
    return SUCCEEDED;
}

// The answer as the table keeps it, None if it has it already, or 0 after an exception.
static Value answer_to_add(Core *core, TabledCall *call, const Value *outputs) {
    Py_ssize_t width = call->table->width, ground = 0;
    Buffer *shared = &core->scratch;
    size_t base = shared->count;
    for (Value part; ground < width && (part = share(core, outputs[ground])); ground++) {
        push(shared, part);
    }
    shared->count = base;
    if (ground == width) {
        const Value *parts = width ? shared->items + base : NULL;
        return is_new_answer(call, parts, width) ? answer_of(parts, width) : value_of(Py_None);
    }
    return PyErr_Occurred() ? 0 : new_open_answer(core, call, outputs);
}

Outcome add_answer(Core *core, TabledCall *call, const Value *outputs) {
    if (call->table->objective >= 0) {
        Outcome verdict = judge(core, call, outputs[call->table->objective]);
        if (verdict != SUCCEEDED) return verdict;
    }
    Value answer = answer_to_add(core, call, outputs);
    if (answer == 0) return RAISED;
    if (answer == value_of(Py_None)) return FAILED;
    call->has_changed = true;
    call->version++;
    if (call->found == NULL && call->first == 0) {
        call->first = answer;
        return SUCCEEDED;
    }
    PyObject *item = boxed(answer);
    if (PyList_Append(answer_list(call), item) < 0) lack_of_memory();
    release_object(item);
    return SUCCEEDED;
}

Outcome add_open_call_answer(Core *core, TabledCall *call, OpenCall *open, const Value *outputs) {
    Py_ssize_t width = call->table->width;
    PyObject *wider = blank_tuple(width);
    for (Py_ssize_t i = 0; i < width; i++) {
        Py_ssize_t source = source_of(open, i), input = source - open->own;
        tuple_items(wider)[i] = input < 0 ? new_reference(outputs[source])
                                          : Py_NewRef(list_items(open->copies)[1 + input]);
    }
    Outcome outcome = add_answer(core, call, (const Value *)tuple_items(wider));
    release_object(wider);
    return outcome;
}
