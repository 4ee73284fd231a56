// The instructions that are too long, or too rare, to be in the interpreter's loop.
#include "machine/code.h"

#define FEW_INPUTS MOST_KERNEL_INPUTS

static void set_result(Value *frame, Word target, PyObject *part) {
    if (target) assign(register_at(frame, target), loaded(part));
}

// A Python built-in gives its one output as it is, and several as a tuple.
static void set_results(Value *frame, const Word *targets, PyObject *answer, bool is_row) {
    for (Word i = 0; i < targets[0]; i++) {
        set_result(frame, targets[1 + i], is_row ? tuple_items(answer)[i] : answer);
    }
}

static Outcome call_python_builtin(Core *core, Value *frame, const Word *pc) {
    Primitive *primitive = (Primitive *)pc[1];
    Word count = pc[3];
    Value few[FEW_INPUTS],
        *inputs = count > FEW_INPUTS ? allocate((size_t)count, sizeof(Value)) : few;
    for (Word i = 0; i < count; i++) inputs[i] = fetch(frame, pc + 4 + i);
    PyObject *result = call_python(core, primitive, inputs, count);
    if (inputs != few) PyMem_Free(inputs);
    const Word *targets = pc + 4 + count;
    if (result == NULL || (primitive->can_fail && targets[0] == 0)) return truth_of(result);
    bool has_failed = primitive->can_fail && result == Py_None;
    if (!has_failed) set_results(frame, targets, result, targets[0] > 1);
    release_object(result);
    return !has_failed;
}

Outcome call_builtin(Core *core, Value *frame, const Word *pc) {
    Primitive *primitive = (Primitive *)pc[1];
    if (primitive->kernel) {
        Value in[MOST_KERNEL_INPUTS], out[MOST_KERNEL_OUTPUTS];
        Word count = pc[3];
        for (Word i = 0; i < count; i++) in[i] = unboxed(fetch(frame, pc + 4 + i));
        Outcome outcome = primitive->kernel(core, primitive, in, out);
        const Word *targets = pc + 4 + count;
        for (Word i = 0; outcome == SUCCEEDED && i < targets[0]; i++) {
            assign(register_at(frame, targets[1 + i]), out[i]);
        }
        if (outcome != DECLINED) return outcome;
        if (PyErr_Occurred()) return RAISED;
    }
    return call_python_builtin(core, frame, pc);
}

// The buckets of the index on just those columns whose keys are not unbound variables. Borrowed.
static PyObject *narrower_rows(PyObject *index, intptr_t unbound) {
    static PyObject *name;
    if (name == NULL) name = allocated(PyUnicode_InternFromString("rows_without"));
    PyObject *by_columns = allocated(PyObject_GetAttr(index, name)), *key = boxed_number(unbound);
    PyObject *rows = PyObject_GetItem(by_columns, key);
    release_object(key);
    Py_DECREF(by_columns);
    Py_XDECREF(rows);
    return rows;
}

static PyObject *candidates_from_python(PyObject *index, Value *frame, const Word *keys) {
    PyObject *arguments = allocated(PyTuple_New(keys[0]));
    for (Word i = 0; i < keys[0]; i++) {
        PyTuple_SET_ITEM(arguments, i, new_reference(fetch(frame, keys + 1 + i)));
    }
    return PyObject_CallMethod(index, "candidates", "(N)", arguments);
}

// The rows that agree with the keys. A partial key, or a predicate with no rows, is left to Python.
PyObject *find_facts(Core *core, PyObject *index, PyObject *rows, Value *frame, const Word *keys) {
    PyObject *parts[FEW_INPUTS], *key, *found = NULL;
    Py_ssize_t count = 0;
    intptr_t unbound = 0; // a bit for each column
    bool is_usual = PyDict_GET_SIZE(rows) > 0 && keys[0] <= FEW_INPUTS;
    for (Word i = 0; is_usual && i < keys[0]; i++) {
        Value term = deref_value(fetch(frame, keys + 1 + i));
        if (has_type(term, var_type)) {
            unbound |= (intptr_t)1 << i;
        } else if ((parts[count] = flat_key(core, term))) {
            count++;
        } else {
            is_usual = false;
        }
    }
    key = count == 1 ? parts[0] : count ? blank_tuple(count) : allocated(PyTuple_New(0));
    for (Py_ssize_t i = 0; count > 1 && i < count; i++) tuple_items(key)[i] = parts[i];
    if (is_usual && unbound) rows = narrower_rows(index, unbound);
    if (is_usual && rows) found = PyDict_GetItemWithError(rows, key);
    release_object(key);
    if (!is_usual) return PyErr_Occurred() ? NULL : candidates_from_python(index, frame, keys);
    return found ? Py_NewRef(found) : PyErr_Occurred() ? NULL : PyTuple_New(0);
}

// A collection that is neither a list nor an array is first made a list.
Outcome next_element(Core *core, Value *frame, const Word *pc) {
    Value *collection = register_at(frame, pc[1]), *position = register_at(frame, pc[2]);
    for (;;) {
        PyObject *rest = is_small(*collection) ? NULL : deref(object_of(*collection));
        if (rest && is_structure(rest)) {
            *position = small(small_number(*position) + 1);
            if (small_number(*position) >= Py_SIZE(rest)) return FAILED;
            set_result(frame, pc[4], list_items(rest)[small_number(*position)]);
            return SUCCEEDED;
        }
        if (rest && is_cell(rest)) {
            set_result(frame, pc[4], head_of(rest));
            assign(collection, retained(value_of(tail_of(rest))));
            return SUCCEEDED;
        }
        if (rest && is_nil(rest)) return FAILED;
        PyObject *cells = rest && Py_IS_TYPE(rest, map_type)
                              ? list_map(core, (MapObject *)rest, PAIRS)
                              : call_twin("iteration", "cells", "(N)", new_reference(*collection));
        if (cells == NULL) return RAISED;
        assign(collection, value_of(cells));
    }
}

static Outcome take_offer(Core *core, Value *frame, PyObject *offer, Py_ssize_t index,
                          const Word *targets) {
    PyObject *outputs = accept_offer(core, offer, index);
    if (outputs == NULL) return RAISED;
    for (Word i = 1; i <= targets[0]; i++) set_result(frame, targets[i], list_items(outputs)[i]);
    release_object(outputs);
    return SUCCEEDED;
}

Outcome unpack_answer(Core *core, Value *frame, PyObject *answer, const Word *targets,
                      bool is_row) {
    if (Py_IS_TYPE(answer, &open_answer_type) || Py_IS_TYPE(answer, &open_call_type)) {
        return take_offer(core, frame, answer, 0, targets);
    }
    Py_INCREF(answer); // a target may be the register that holds it
    set_results(frame, targets, answer, is_row);
    release_object(answer);
    return SUCCEEDED;
}

Outcome next_item(Core *core, Value *frame, const Word *pc) {
    Value *source = register_at(frame, pc[1]), *position = register_at(frame, pc[2]);
    PyObject *items = object_of(*source);
    if (is_compound(items)) {
        Py_ssize_t index = small_number(*position);
        if (index >= Py_SIZE(items)) return FAILED;
        *position = small(index + 1);
        return unpack_answer(core, frame, PySequence_Fast_ITEMS(items)[index], pc + 5, pc[4]);
    }
    if (Py_IS_TYPE(items, &open_call_type)) {
        Py_ssize_t index = small_number(*position);
        if (index >= Py_SIZE(((OpenCall *)items)->found)) return FAILED;
        *position = small(index + 1);
        return take_offer(core, frame, items, index, pc + 5);
    }
    if (!PyIter_Check(items)) {
        if ((items = PyObject_GetIter(items)) == NULL) return RAISED;
        assign(source, value_of(items));
    }
    work_until_poll -= 20;
    PyObject *item = PyIter_Next(items);
    if (item == NULL) return PyErr_Occurred() ? RAISED : FAILED;
    Outcome outcome = unpack_answer(core, frame, item, pc + 5, pc[4]);
    release_object(item);
    return outcome;
}

Outcome is_last_item(Value *frame, const Word *pc) {
    PyObject *items = object_of(*register_at(frame, pc[1]));
    bool is_fixed = is_cell(items) || (pc[3] && is_structure(items));
    return is_fixed && small_number(*register_at(frame, pc[2])) >= Py_SIZE(items);
}

Outcome update_or_complain(Core *core, Value *frame, const Word *pc) {
    Value in[] = {fetch(frame, pc + 1), fetch(frame, pc + 2), fetch(frame, pc + 3)};
    Outcome outcome = update_element(core, in[0], in[1], in[2], pc[4]);
    if (outcome != DECLINED) return outcome;
    return truth_of(call_python(core, (Primitive *)pc[5], in, 3)) == RAISED ? RAISED : SUCCEEDED;
}

Outcome switch_case(Value subject, PyObject *cases, Py_ssize_t *number) {
    if (has_type(subject, &PyList_Type)) subject = value_of(list_items(object_of(subject))[0]);
    if (!is_small(subject) && !is_atomic(object_of(subject))) return FAILED;
    if (!is_small(subject)) count_digits(object_of(subject));
    PyObject *key = new_reference(subject), *found = PyDict_GetItemWithError(cases, key);
    release_object(key);
    if (found) *number = one_digit_value(found);
    return found ? SUCCEEDED : PyErr_Occurred() ? RAISED : FAILED;
}
