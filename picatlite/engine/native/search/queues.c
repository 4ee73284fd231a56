// Arrays of numbers, and the priority queue that is made of them.
#include "terms/arithmetic.h"
#include "search/search.h"

static void widen(Numbers *numbers) {
    Value *wide = allocate(numbers->capacity, sizeof(Value));
    for (size_t i = 0; i < numbers->count; i++) wide[i] = number_at(numbers, i);
    PyMem_Free(numbers->narrow);
    numbers->narrow = NULL;
    numbers->wide = wide;
}

void set_any_number(Numbers *numbers, size_t index, Value number) {
    if (index >= numbers->capacity) {
        size_t capacity = index + index / 4 + 8;
        if (numbers->wide) {
            numbers->wide = reallocate(numbers->wide, capacity, sizeof(Value));
        } else {
            numbers->narrow = reallocate(numbers->narrow, capacity, sizeof(int32_t));
        }
        numbers->capacity = capacity;
    }
    intptr_t narrow = small_number(number);
    if (!numbers->wide && !(is_small(number) && narrow > UNSET_NARROW && narrow <= INT32_MAX)) {
        widen(numbers);
    }
    for (; numbers->count <= index; numbers->count++) {
        if (numbers->wide) {
            numbers->wide[numbers->count] = 0;
        } else {
            numbers->narrow[numbers->count] = UNSET_NARROW;
        }
    }
    if (numbers->wide == NULL) {
        numbers->narrow[index] = (int32_t)narrow;
    } else if (numbers->wide[index]) {
        assign(&numbers->wide[index], retained(number));
    } else {
        numbers->wide[index] = retained(number);
    }
}

void free_numbers(Numbers *numbers) {
    for (size_t i = 0; numbers->wide && i < numbers->count; i++) {
        if (numbers->wide[i]) release(numbers->wide[i]);
    }
    PyMem_Free(numbers->narrow);
    PyMem_Free(numbers->wide);
    *numbers = (Numbers){0};
}

INLINE Bucket *bucket_at(Queue *queue, size_t place) { return (Bucket *)queue->heap.items[place]; }

static bool comes_first(Bucket *bucket, Bucket *other) {
    return compare_numbers(bucket->priority, other->priority, Py_LT) == SUCCEEDED;
}

static Bucket *new_bucket(Queue *queue, PyObject *priority) {
    Bucket *bucket = allocate(1, sizeof(Bucket));
    bucket->priority = loaded(priority);
    size_t place = queue->heap.count;
    push(&queue->heap, (Value)bucket);
    for (; place && comes_first(bucket, bucket_at(queue, (place - 1) / 2));
         place = (place - 1) / 2) {
        queue->heap.items[place] = queue->heap.items[(place - 1) / 2];
    }
    queue->heap.items[place] = (Value)bucket;
    PyObject *address = allocated(PyLong_FromVoidPtr(bucket));
    if (PyDict_SetItem(queue->by_priority, priority, address) < 0) lack_of_memory();
    Py_DECREF(address);
    return bucket;
}

Bucket *bucket_for(Queue *queue, Value priority, bool makes_one) {
    if (queue->latest && queue->latest->priority == priority) return queue->latest;
    if (queue->by_priority == NULL) queue->by_priority = allocated(PyDict_New());
    PyObject *key = new_reference(priority),
             *found = PyDict_GetItemWithError(queue->by_priority, key);
    queue->latest = found ? PyLong_AsVoidPtr(found) : makes_one ? new_bucket(queue, key) : NULL;
    release_object(key);
    return queue->latest;
}

static void free_bucket(Bucket *bucket) {
    release(bucket->priority);
    free_numbers(&bucket->entries);
    PyMem_Free(bucket);
}

static void drop_least(Queue *queue) {
    Bucket *least = bucket_at(queue, 0), *last = bucket_at(queue, --queue->heap.count);
    size_t place = 0;
    for (size_t child; (child = 2 * place + 1) < queue->heap.count; place = child) {
        child += child + 1 < queue->heap.count &&
                 comes_first(bucket_at(queue, child + 1), bucket_at(queue, child));
        if (!comes_first(bucket_at(queue, child), last)) break;
        queue->heap.items[place] = queue->heap.items[child];
    }
    queue->heap.items[place] = (Value)last;
    PyObject *key = new_reference(least->priority);
    if (PyDict_DelItem(queue->by_priority, key) < 0) PyErr_Clear();
    release_object(key);
    queue->latest = NULL;
    free_bucket(least);
}

Bucket *least_bucket(Queue *queue) {
    while (queue->heap.count && bucket_at(queue, 0)->entries.count == 0) drop_least(queue);
    return queue->heap.count ? bucket_at(queue, 0) : NULL;
}

void free_queue(Queue *queue) {
    for (size_t place = 0; place < queue->heap.count; place++) free_bucket(bucket_at(queue, place));
    PyMem_Free(queue->heap.items);
    Py_XDECREF(queue->by_priority);
}
