// Making, measuring, searching and editing lists and arrays.
#include "kernels/kernels.h"

// A longer collection is left to Python, which first makes sure that there is room for it.
#define LONGEST_UNCHECKED (1 << 22)

KERNEL(length_of) {
    intptr_t count = 0;
    Walk walk = walk_of(in[0]);
    if (is_structure(walk.rest)) return give_number(out, Py_SIZE(walk.rest) - 1);
    for (; is_cell(walk.rest); walk.rest = tail_of(walk.rest)) count++;
    work_until_poll -= count;
    while (next_of(&walk)) count++;
    return is_nil(walk.rest) ? give_number(out, count) : DECLINED;
}

static Outcome element_at(Value compound, Value index, Value *out) {
    if (!is_small(index) || small_number(index) < 1) return DECLINED;
    intptr_t steps = small_number(index);
    Walk walk = walk_of(compound);
    if (is_structure(walk.rest)) {
        return steps < Py_SIZE(walk.rest) ? give_borrowed(out, list_items(walk.rest)[steps])
                                          : DECLINED;
    }
    for (; steps > 1 && is_cell(walk.rest); steps--) walk.rest = tail_of(walk.rest);
    work_until_poll -= small_number(index) - steps;
    PyObject *item = next_of(&walk);
    while (item && --steps) item = next_of(&walk);
    return item ? give_borrowed(out, item) : DECLINED;
}

KERNEL(subscript) { return element_at(in[0], in[1], out); }
KERNEL(first_of) { return element_at(in[0], small(1), out); }
KERNEL(second_of) { return element_at(in[0], small(2), out); }
KERNEL(head) { return is_cell(shape_of(in[0])) ? element_at(in[0], small(1), out) : DECLINED; }

KERNEL(tail) {
    return is_cell(shape_of(in[0])) ? give_borrowed(out, tail_of(object_of(in[0]))) : DECLINED;
}

KERNEL(last_of) {
    Walk walk = walk_of(in[0]);
    if (is_structure(walk.rest)) return element_at(in[0], small(Py_SIZE(walk.rest) - 1), out);
    PyObject *last = NULL;
    for (PyObject *item; (item = next_of(&walk));) last = item;
    return last && is_nil(walk.rest) ? give_borrowed(out, last) : DECLINED;
}

KERNEL(concatenate) {
    size_t base = core->scratch.count;
    if (is_array(shape_of(in[0])) && is_array(shape_of(in[1]))) {
        if (!gather_items(core, in[0]) || !gather_items(core, in[1])) {
            return discarding(core, base, RAISED);
        }
        return give(out, array_from_scratch(core, base));
    }
    if (!gather_list(core, in[0])) return DECLINED;
    return give(out, list_from_scratch(core, base, new_reference(in[1])));
}

KERNEL(reverse) {
    size_t base = core->scratch.count;
    if (!gather_items(core, in[0])) return DECLINED;
    reverse_scratch(core, base);
    return give(out, collection_like(core, base, in[0]));
}

KERNEL(reversed_array) {
    size_t base = core->scratch.count;
    if (!gather_list(core, in[0])) return DECLINED;
    reverse_scratch(core, base);
    return give(out, array_from_scratch(core, base));
}

KERNEL(to_array) {
    size_t base = core->scratch.count;
    return gather_list(core, in[0]) ? give(out, array_from_scratch(core, base)) : DECLINED;
}

KERNEL(to_list) {
    PyObject *structure = shape_of(in[0]), *list = NULL;
    if (!is_structure(structure)) return DECLINED;
    list = new_nil();
    for (Py_ssize_t i = Py_SIZE(structure) - 1; i > 0; i--) {
        list = new_cell(Py_NewRef(list_items(structure)[i]), list);
    }
    work_until_poll -= Py_SIZE(structure);
    return give(out, list);
}

KERNEL(same_list) {
    bool is_list = is_cell(shape_of(in[0])) || is_nil(shape_of(in[0]));
    return is_list ? give_borrowed(out, object_of(in[0])) : DECLINED;
}

KERNEL(elements) {
    return (is_structure(shape_of(in[0])) ? to_list : same_list)(core, primitive, in, out);
}

KERNEL(slice) {
    if (!is_small(in[1] & in[2]) || small_number(in[1]) < 1) return DECLINED;
    intptr_t from = small_number(in[1]), to = small_number(in[2]);
    size_t base = core->scratch.count;
    Walk walk = walk_of(in[0]);
    if (is_array(walk.rest)) {
        for (intptr_t i = from; i <= to && i < Py_SIZE(walk.rest); i++) {
            push(&core->scratch, value_of(list_items(walk.rest)[i]));
        }
        return give(out, array_from_scratch(core, base));
    }
    if (!is_cell(walk.rest)) return DECLINED;
    for (intptr_t i = 1; i <= to; i++) {
        PyObject *item = next_of(&walk);
        if (item == NULL && !is_nil(walk.rest)) return discarding(core, base, DECLINED);
        if (item == NULL) break;
        if (i >= from) push(&core->scratch, value_of(item));
    }
    return give(out, list_from_scratch(core, base, new_nil()));
}

KERNEL(prefix) {
    size_t base = core->scratch.count;
    PyObject *rest = object_of(in[0]);
    for (intptr_t count = small_number(in[1]); count > 0; count--) {
        rest = deref(rest);
        push(&core->scratch, value_of(head_of(rest)));
        rest = tail_of(rest);
    }
    return give(out, list_from_scratch(core, base, new_nil()));
}

KERNEL(without_cell) {
    size_t base = core->scratch.count;
    PyObject *cell = deref(object_of(in[0]));
    for (; unboxed(value_of(tail_of(cell))) != in[1]; cell = deref(tail_of(cell))) {
        push(&core->scratch, value_of(head_of(cell)));
    }
    return give(out, list_from_scratch(core, base, Py_NewRef(tail_of(cell))));
}

INLINE Outcome is_item(PyObject *item, Value wanted) {
    if (value_of(item) == wanted) return SUCCEEDED;
    if (is_small(wanted) && !is_variable(item)) return unboxed(value_of(item)) == wanted;
    return identical_values(value_of(item), wanted);
}

static Outcome holds(Value list, Value wanted) {
    Walk walk = walk_of(list);
    for (PyObject *item; (item = next_of(&walk));) {
        Outcome found = is_item(item, wanted);
        if (found != FAILED) return found;
    }
    return was_cyclic(&walk) || was_interrupted(&walk) ? DECLINED : FAILED;
}

KERNEL(membchk) { return holds(in[1], in[0]); }
KERNEL(contains) { return holds(in[0], in[1]); }

static Outcome without(Core *core, const Value *in, Value *out, bool drops_all) {
    size_t base = core->scratch.count;
    Walk walk = walk_of(in[0]);
    PyObject *unwanted = new_reference(in[1]);
    Outcome found = FAILED;
    for (PyObject *item;
         (found == FAILED || (drops_all && found > 0)) && (item = next_of(&walk));) {
        if ((found = unifiable(core, item, unwanted)) == FAILED) {
            push(&core->scratch, value_of(item));
        }
    }
    release_object(unwanted);
    if (found == RAISED) return discarding(core, base, RAISED);
    if ((drops_all || !found) && !is_nil(walk.rest)) return discarding(core, base, DECLINED);
    return give(out, list_from_scratch(core, base, Py_NewRef(walk.rest)));
}

KERNEL(delete_first) { return without(core, in, out, false); }
KERNEL(delete_all) { return without(core, in, out, true); }

// A longer list is left to Python, which hashes its items.
KERNEL(remove_dups) {
    size_t base = core->scratch.count, kept = base;
    if (!gather_list(core, in[0])) return DECLINED;
    if (core->scratch.count - base > 48) return discarding(core, base, DECLINED);
    for (size_t i = base; i < core->scratch.count; i++) {
        Outcome repeats = FAILED;
        for (size_t earlier = base; !repeats && earlier < kept; earlier++) {
            repeats = identical_values(core->scratch.items[earlier], core->scratch.items[i]);
        }
        if (repeats == RAISED) return discarding(core, base, RAISED);
        if (!repeats) core->scratch.items[kept++] = core->scratch.items[i];
    }
    core->scratch.count = kept;
    return give(out, list_from_scratch(core, base, new_nil()));
}

static bool gather_leaves(Core *core, PyObject *term, int depth) {
    Walk walk = {.rest = deref(term)};
    for (PyObject *item; (item = next_of(&walk));) {
        if (depth > DEEPEST_WALK || !gather_leaves(core, item, depth + 1)) return false;
    }
    if (was_interrupted(&walk)) return false;
    if (!is_nil(walk.rest)) push(&core->scratch, value_of(walk.rest));
    return !was_cyclic(&walk) && core->scratch.count < LONGEST_UNCHECKED;
}

KERNEL(flatten) {
    size_t base = core->scratch.count;
    if (is_small(in[0]) || !gather_leaves(core, object_of(in[0]), 0)) {
        return discarding(core, base, DECLINED);
    }
    return give(out, list_from_scratch(core, base, new_nil()));
}

// The rows of some proper lists: as a list of arrays, or for a loop, as a tuple of tuples.
static Outcome zip_lists(Core *core, const Value *in, Value *out, int width, bool is_for_loop) {
    size_t starts[MOST_KERNEL_INPUTS], base = core->scratch.count, length = SIZE_MAX;
    for (int column = 0; column < width; column++) {
        starts[column] = core->scratch.count;
        if (!gather_list(core, in[column])) return discarding(core, base, DECLINED);
        length = Py_MIN(length, core->scratch.count - starts[column]);
    }
    PyObject *rows = is_for_loop ? allocated(PyTuple_New((Py_ssize_t)length)) : new_nil();
    while (length--) {
        PyObject *row = is_for_loop ? blank_tuple(width) : blank_structure(width + 1);
        PyObject **parts = is_for_loop ? tuple_items(row) : list_items(row) + 1;
        for (int column = 0; column < width; column++) {
            parts[column] = Py_NewRef(scratch_item(core, starts[column] + length));
        }
        if (is_for_loop) {
            tuple_items(rows)[length] = row;
        } else {
            list_items(row)[0] = Py_NewRef(array_atom);
            rows = new_cell(finished_structure(row), rows);
        }
    }
    return discarding(core, base, give(out, rows));
}

KERNEL(zip_two) { return zip_lists(core, in, out, 2, false); }
KERNEL(zip_three) { return zip_lists(core, in, out, 3, false); }
KERNEL(zipped_two) { return zip_lists(core, in, out, 2, true); }
KERNEL(zipped_three) { return zip_lists(core, in, out, 3, true); }

INLINE bool is_modest_count(Value count) {
    return is_small(count) && (size_t)small_number(count) <= LONGEST_UNCHECKED;
}

static Outcome list_of(Value count, Value filler, Value *out) {
    if (!is_modest_count(count)) return DECLINED;
    PyObject *list = new_nil();
    for (intptr_t n = small_number(count); n > 0; n--) {
        list = new_cell(filler ? new_reference(filler) : new_variable(), list);
    }
    work_until_poll -= small_number(count);
    return give(out, list);
}

KERNEL(new_list) { return list_of(in[0], 0, out); }
KERNEL(new_filled_list) { return list_of(in[0], in[1], out); }

// With `columns` below 0, the array has one dimension.
static PyObject *array_of_variables(intptr_t rows, intptr_t columns) {
    if (rows == 0) return Py_NewRef(array_atom);
    PyObject *array = blank_structure(rows + 1);
    list_items(array)[0] = Py_NewRef(array_atom);
    for (intptr_t i = 1; i <= rows; i++) {
        list_items(array)[i] = columns < 0 ? new_variable() : array_of_variables(columns, -1);
    }
    work_until_poll -= rows;
    return finished_structure(array);
}

KERNEL(new_array) {
    return is_modest_count(in[0]) ? give(out, array_of_variables(small_number(in[0]), -1))
                                  : DECLINED;
}

KERNEL(new_matrix) {
    if (!is_modest_count(in[0]) || !is_modest_count(in[1])) return DECLINED;
    intptr_t rows = small_number(in[0]), columns = small_number(in[1]);
    return rows * columns > LONGEST_UNCHECKED ? DECLINED
                                              : give(out, array_of_variables(rows, columns));
}

static Outcome range_list(Value first, Value step, Value last, Value *out) {
    if (!is_small(first & step & last) || step == small(0)) return DECLINED;
    intptr_t from = small_number(first), by = small_number(step), span = small_number(last) - from;
    // The span of two small integers always fits in a word, but one more than that may not.
    intptr_t steps = span != 0 && (span < 0) != (by < 0) ? -1 : span / by;
    if (steps >= LONGEST_UNCHECKED) return DECLINED;
    intptr_t count = steps + 1;
    PyObject *list = new_nil();
    work_until_poll -= count;
    while (count--) list = new_cell(boxed_number(from + count * by), list);
    return give(out, list);
}

KERNEL(unit_range) { return range_list(in[0], small(1), in[1], out); }
KERNEL(stepped_range) { return range_list(in[0], in[1], in[2], out); }

// The step of a loop that may leave choice points.
KERNEL(advance) {
    PyObject *cell = shape_of(in[0]);
    if (!is_cell(cell)) return is_nil(cell) ? FAILED : DECLINED;
    give_borrowed(out, head_of(cell));
    return give_borrowed(out + 1, tail_of(cell));
}

KERNEL(insert) {
    size_t base = core->scratch.count;
    Walk walk = walk_of(in[0]);
    if (!is_cell(walk.rest) || !is_small(in[1]) || small_number(in[1]) < 1) return DECLINED;
    for (intptr_t steps = small_number(in[1]); steps > 1; steps--) {
        PyObject *item = next_of(&walk);
        if (item == NULL) return discarding(core, base, DECLINED);
        push(&core->scratch, value_of(item));
    }
    push(&core->scratch, in[2]);
    return give(out, list_from_scratch(core, base, Py_NewRef(deref(walk.rest))));
}

KERNEL(zip_four) { return zip_lists(core, in, out, 4, false); }

const KernelEntry list_kernels[] = {
    {"basic.len/1", length_of},
    {"basic.length/1", length_of},
    {"basic.$subscript/2", subscript},
    {"basic.first/1", first_of},
    {"basic.second/1", second_of},
    {"basic.head/1", head},
    {"basic.tail/1", tail},
    {"basic.last/1", last_of},
    {"basic.++/2", concatenate},
    {"basic.reverse/1", reverse},
    {"basic.$reversed_array/1", reversed_array},
    {"basic.to_array/1", to_array},
    {"basic.to_list/1", to_list},
    {"basic.slice/3", slice},
    {"basic.membchk/2", membchk},
    {"basic.delete/2", delete_first},
    {"basic.delete_all/2", delete_all},
    {"basic.remove_dups/1", remove_dups},
    {"basic.flatten/1", flatten},
    {"basic.zip/2", zip_two},
    {"basic.zip/3", zip_three},
    {"basic.$zipped/2", zipped_two},
    {"basic.$zipped/3", zipped_three},
    {"basic.new_list/1", new_list},
    {"basic.new_list/2", new_filled_list},
    {"basic.new_array/1", new_array},
    {"basic.new_array/2", new_matrix},
    {"basic.../2", unit_range},
    {"basic.../3", stepped_range},
    {"basic.$cursor/1", same_list},
    {"basic.$advance/1", advance},
    {"operation.elements/1", elements},
    {"operation.prefix/2", prefix},
    {"operation.without_cell/2", without_cell},
    {"operation.contains/2", contains},
    {"basic.insert/3", insert},
    {"basic.zip/4", zip_four},
    {NULL, NULL},
};
