// Comparing and sorting terms, aggregates, and heaps.
#include "terms/arithmetic.h"
#include "kernels/kernels.h"

static int compare_values(Value left, Value right) {
    if (is_small(left & right)) {
        return ((intptr_t)left > (intptr_t)right) - ((intptr_t)left < (intptr_t)right);
    }
    if (!is_small(left | right)) return compare(object_of(left), object_of(right));
    PyObject *one = new_reference(left), *other = new_reference(right);
    int order = compare(one, other);
    release_object(one);
    release_object(other);
    return order;
}

static Outcome has_order(const Value *in, int wanted, int also_wanted) {
    int order = compare_values(in[0], in[1]);
    return order == ORDER_RAISED ? RAISED : order == wanted || order == also_wanted;
}

KERNEL(precedes) { return has_order(in, -1, -1); }
KERNEL(follows) { return has_order(in, 1, 1); }
KERNEL(does_not_follow) { return has_order(in, -1, 0); }
KERNEL(does_not_precede) { return has_order(in, 1, 0); }

static Outcome one_of_two(const Value *in, Value *out, bool wants_greater) {
    int order = compare_values(in[0], in[1]);
    if (order == ORDER_RAISED) return RAISED;
    *out = retained(in[(order > 0) != wants_greater]);
    return SUCCEEDED;
}

KERNEL(lesser) { return one_of_two(in, out, false); }
KERNEL(greater) { return one_of_two(in, out, true); }

// Gathers the items of a list or an array, if all are small integers.
static bool gather_integers(Core *core, Value items) {
    size_t base = core->scratch.count;
    bool are_small = gather_items(core, items);
    for (size_t i = base; are_small && i < core->scratch.count; i++) {
        are_small = is_small(core->scratch.items[i] = unboxed(core->scratch.items[i]));
    }
    if (!are_small) core->scratch.count = base;
    return are_small;
}

// As in Picat, a list is added up from its start and an array from its end.
static Outcome sum_of_reals(Core *core, Value items, Value *out) {
    size_t base = core->scratch.count;
    if (!gather_items(core, items)) return DECLINED;
    if (is_array(shape_of(items))) reverse_scratch(core, base);
    double total = 0;
    for (size_t i = base; i < core->scratch.count; i++) {
        if (!is_real(scratch_item(core, i))) return discarding(core, base, DECLINED);
        total += PyFloat_AS_DOUBLE(scratch_item(core, i));
    }
    return discarding(core, base, give(out, new_real(total)));
}

KERNEL(sum) {
    size_t base = core->scratch.count;
    if (!gather_integers(core, in[0])) {
        return PyErr_Occurred() ? RAISED : sum_of_reals(core, in[0], out);
    }
    Value total = small(0);
    for (size_t i = base; i < core->scratch.count; i++) {
        if (!add_small(total, core->scratch.items[i], &total)) {
            return discarding(core, base, DECLINED);
        }
    }
    return discarding(core, base, give_number(out, small_number(total)));
}

static Outcome extreme(Core *core, Value items, Value *out, bool wants_greatest) {
    size_t base = core->scratch.count;
    if (!gather_integers(core, items) || core->scratch.count == base) return DECLINED;
    intptr_t best = small_number(core->scratch.items[base]);
    for (size_t i = base; i < core->scratch.count; i++) {
        intptr_t number = small_number(core->scratch.items[i]);
        if (wants_greatest ? number > best : number < best) best = number;
    }
    return discarding(core, base, give_number(out, best));
}

KERNEL(least) { return extreme(core, in[0], out, false); }
KERNEL(greatest) { return extreme(core, in[0], out, true); }

// A stable merge sort, whose depth is the logarithm of the count. It needs half as many spare
// words.
static bool merge_sort(Value *items, size_t count, Value *spare) {
    if (count < 2) return true;
    size_t half = count / 2, left = 0, right = half, done = 0;
    if (!merge_sort(items, half, spare) || !merge_sort(items + half, count - half, spare)) {
        return false;
    }
    int order = compare_values(items[half - 1], items[half]);
    if (order != 1) return order != ORDER_RAISED;
    memcpy(spare, items, half * sizeof(Value));
    while (left < half) {
        order = right < count ? compare_values(spare[left], items[right]) : -1;
        if (order == ORDER_RAISED) return false;
        items[done++] = order > 0 ? items[right++] : spare[left++];
    }
    work_until_poll -= (intptr_t)count;
    return !is_interrupted();
}

static Outcome sorted(Core *core, Value items, Value *out, bool is_down, bool drops_repeats) {
    size_t base = core->scratch.count;
    if (!gather_items(core, items)) return DECLINED;
    size_t count = core->scratch.count - base, kept = 0;
    for (size_t i = 0; i <= count / 2; i++) push(&core->scratch, EMPTY);
    Value *sorting = core->scratch.items + base;
    for (size_t i = 0; i < count; i++) sorting[i] = unboxed(sorting[i]);
    has_mixed_shapes = false;
    if (!merge_sort(sorting, count, sorting + count)) return discarding(core, base, RAISED);
    // Under an order that is not transitive, the result depends on the algorithm, so Python's runs.
    if (has_mixed_shapes) return discarding(core, base, DECLINED);
    for (size_t i = 0; i < count; i++) {
        Outcome repeats =
            drops_repeats && kept ? identical_values(sorting[kept - 1], sorting[i]) : FAILED;
        if (repeats == RAISED) return discarding(core, base, RAISED);
        if (!repeats) sorting[kept++] = sorting[i];
    }
    core->scratch.count = base + kept;
    if (is_down) reverse_scratch(core, base);
    return give(out, collection_like(core, base, items));
}

KERNEL(sort) { return sorted(core, in[0], out, false, false); }
KERNEL(sort_down) { return sorted(core, in[0], out, true, false); }
KERNEL(sort_remove_dups) { return sorted(core, in[0], out, false, true); }

KERNEL(sort_down_remove_dups) { return sorted(core, in[0], out, true, true); }

// Sorts cells of a key and its item, and then takes the items back out.
static Outcome sorted_by(Core *core, const Value *in, Value *out, bool is_down) {
    size_t base = core->scratch.count, index = (size_t)small_number(in[1]);
    if (!is_small(in[1]) || index == 0 || !gather_items(core, in[0])) return DECLINED;
    PyObject *keyed = new_nil();
    for (; core->scratch.count > base; core->scratch.count--) {
        PyObject *item = scratch_item(core, core->scratch.count - 1);
        if (!is_compound(item) || index - is_cell(item) >= (size_t)Py_SIZE(item)) break;
        PyObject *key = PySequence_Fast_ITEMS(item)[index - is_cell(item)];
        keyed = new_cell(new_cell(Py_NewRef(key), Py_NewRef(item)), keyed);
    }
    Value pairs;
    Outcome outcome = core->scratch.count > base
                          ? DECLINED
                          : sorted(core, value_of(keyed), &pairs, is_down, false);
    release_object(keyed);
    if (outcome != SUCCEEDED) return discarding(core, base, outcome);
    for (PyObject *cell = object_of(pairs); is_cell(cell); cell = tail_of(cell)) {
        push(&core->scratch, value_of(tail_of(head_of(cell))));
    }
    *out = value_of(collection_like(core, base, in[0]));
    release(pairs);
    return SUCCEEDED;
}

KERNEL(sort_by) { return sorted_by(core, in, out, false); }
KERNEL(sort_down_by) { return sorted_by(core, in, out, true); }

static Outcome never_steps(Core *core, const Value *in, int wrong_order) {
    size_t base = core->scratch.count;
    if (!gather_items(core, in[0])) return DECLINED;
    for (size_t i = base + 1; i < core->scratch.count; i++) {
        int order = compare(scratch_item(core, i - 1), scratch_item(core, i));
        if (order == ORDER_RAISED) return discarding(core, base, RAISED);
        if (order == wrong_order) return discarding(core, base, FAILED);
    }
    return discarding(core, base, SUCCEEDED);
}

KERNEL(is_sorted) { return never_steps(core, in, 1); }
KERNEL(is_sorted_down) { return never_steps(core, in, -1); }

// Puts a term after the leading items whose order to it is `skipped`.
static Outcome inserted(Core *core, const Value *in, Value *out, int skipped, bool wants_repeat) {
    size_t base = core->scratch.count;
    PyObject *added = new_reference(in[1]), *item;
    Walk walk = walk_of(in[0]), before = walk;
    int order = skipped;
    while ((item = next_of(&walk)) && (order = compare(item, added)) == skipped) {
        push(&core->scratch, value_of(item));
        before = walk;
    }
    bool is_held = order == 0 && !wants_repeat;
    if (order != ORDER_RAISED && !is_held && (item || is_nil(walk.rest))) {
        return give(out,
                    list_from_scratch(core, base, new_cell(added, Py_NewRef(deref(before.rest)))));
    }
    release_object(added);
    if (is_held) return discarding(core, base, give_borrowed(out, object_of(in[0])));
    return discarding(core, base, order == ORDER_RAISED ? RAISED : DECLINED);
}

KERNEL(insert_ordered) { return inserted(core, in, out, -1, true); }
KERNEL(insert_ordered_down) { return inserted(core, in, out, 1, true); }
KERNEL(insert_ordered_down_no_dup) { return inserted(core, in, out, 1, false); }
KERNEL(insert_ordered_no_dup) { return inserted(core, in, out, -1, false); }

// A heap is `_$heap(Size, Slots, min)`, or the same with `max`.
typedef struct {
    PyObject *term, *slots;
    Py_ssize_t size;
    int rising; // the order of an element to one that belongs below it
} Heap;

enum { HEAP_SIZE = 1, HEAP_SLOTS, HEAP_DIRECTION };

static bool open_heap(Core *core, Value input, Heap *heap) {
    PyObject *term = shape_of(input);
    if (!is_structure(term) || Py_SIZE(term) != 4 || is_shared(core, term)) return false;
    PyObject **parts = list_items(term);
    Value size = unboxed(value_of(parts[HEAP_SIZE]));
    if (!is_small(size) || !is_structure(parts[HEAP_SLOTS]) || !is_atom(parts[HEAP_DIRECTION]) ||
        PyUnicode_CompareWithASCIIString(parts[0], "_$heap") != 0) {
        return false;
    }
    bool is_min = PyUnicode_CompareWithASCIIString(parts[HEAP_DIRECTION], "min") == 0;
    *heap = (Heap){term, parts[HEAP_SLOTS], small_number(size), is_min ? -1 : 1};
    return heap->size >= 0 && heap->size < Py_SIZE(heap->slots);
}

INLINE PyObject *slot(Heap *heap, Py_ssize_t position) { return list_items(heap->slots)[position]; }

KERNEL(heap_push) {
    Heap heap;
    if (!open_heap(core, in[0], &heap) || heap.size + 1 == Py_SIZE(heap.slots)) return DECLINED;
    PyObject *item = new_reference(in[1]);
    Py_ssize_t position = heap.size + 1;
    set_argument(core, heap.term, HEAP_SIZE, boxed_number(position));
    int order = 0;
    for (; position > 1 && (order = compare(item, slot(&heap, position / 2))) == heap.rising;
         position /= 2) {
        set_argument(core, heap.slots, position, Py_NewRef(slot(&heap, position / 2)));
    }
    set_argument(core, heap.slots, position, item);
    return order == ORDER_RAISED ? RAISED : SUCCEEDED;
}

// What a slot held stays alive on the trail, so `top` and `item` can be borrowed.
KERNEL(heap_pop) {
    Heap heap;
    if (!open_heap(core, in[0], &heap) || heap.size == 0) return DECLINED;
    PyObject *top = slot(&heap, 1), *item = slot(&heap, heap.size--);
    set_argument(core, heap.term, HEAP_SIZE, boxed_number(heap.size));
    Py_ssize_t position = 1;
    for (Py_ssize_t child; (child = 2 * position) <= heap.size; position = child) {
        int order = child < heap.size ? compare(slot(&heap, child + 1), slot(&heap, child)) : 0;
        child += order == heap.rising;
        if (order == ORDER_RAISED || (order = compare(slot(&heap, child), item)) == ORDER_RAISED) {
            return RAISED;
        }
        if (order != heap.rising) break;
        set_argument(core, heap.slots, position, Py_NewRef(slot(&heap, child)));
    }
    set_argument(core, heap.slots, position, Py_NewRef(item));
    return give_borrowed(out, top);
}

KERNEL(heap_top) {
    Heap heap;
    return open_heap(core, in[0], &heap) && heap.size ? give_borrowed(out, slot(&heap, 1))
                                                      : DECLINED;
}

KERNEL(heap_size) {
    Heap heap;
    return open_heap(core, in[0], &heap) ? give_number(out, heap.size) : DECLINED;
}

KERNEL(heap_is_empty) {
    Heap heap;
    return open_heap(core, in[0], &heap) ? heap.size == 0 : DECLINED;
}

const KernelEntry order_kernels[] = {
    {"basic.@</2", precedes},
    {"basic.@>/2", follows},
    {"basic.@=</2", does_not_follow},
    {"basic.@<=/2", does_not_follow},
    {"basic.@>=/2", does_not_precede},
    {"basic.min/2", lesser},
    {"basic.max/2", greater},
    {"basic.sum/1", sum},
    {"basic.min/1", least},
    {"basic.max/1", greatest},
    {"basic.sort/1", sort},
    {"basic.sort_down/1", sort_down},
    {"basic.sort_remove_dups/1", sort_remove_dups},
    {"basic.sorted/1", is_sorted},
    {"basic.insert_ordered/2", insert_ordered},
    {"basic.insert_ordered_down/2", insert_ordered_down},
    {"basic.insert_ordered_no_dup/2", insert_ordered_no_dup},
    {"basic.heap_push/2", heap_push},
    {"basic.heap_pop/1", heap_pop},
    {"basic.heap_top/1", heap_top},
    {"basic.heap_size/1", heap_size},
    {"basic.heap_is_empty/1", heap_is_empty},
    {"basic.sort_down_remove_dups/1", sort_down_remove_dups},
    {"basic.sorted_down/1", is_sorted_down},
    {"basic.insert_ordered_down_no_dup/2", insert_ordered_down_no_dup},
    {"basic.sort/2", sort_by},
    {"basic.sort_down/2", sort_down_by},
    {NULL, NULL},
};
