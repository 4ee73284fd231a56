// The data structures of searches: the twins of the classes in engine/search/.
#ifndef PICATLITE_SEARCH_H
#define PICATLITE_SEARCH_H

#include "terms/core.h"

// A growing array of numbers, of which any may be unset. It takes four bytes for each until one
// does not fit in them.
typedef struct {
    int32_t *narrow;
    Value *wide;
    size_t count, capacity;
} Numbers;

#define UNSET_NARROW INT32_MIN

// Borrowed; 0 if it is unset.
INLINE Value number_at(const Numbers *numbers, size_t index) {
    if (index >= numbers->count) return 0;
    if (numbers->wide) return numbers->wide[index];
    return numbers->narrow[index] == UNSET_NARROW ? 0 : small(numbers->narrow[index]);
}

void set_any_number(Numbers *numbers, size_t index, Value number);
void free_numbers(Numbers *numbers);

INLINE void set_number_at(Numbers *numbers, size_t index, Value number) {
    intptr_t narrow = small_number(number);
    if (is_small(number) && narrow > UNSET_NARROW && narrow <= INT32_MAX && !numbers->wide &&
        index <= numbers->count && index < numbers->capacity) {
        numbers->narrow[index] = (int32_t)narrow;
        numbers->count += index == numbers->count;
    } else {
        set_any_number(numbers, index, number);
    }
}

INLINE void add_number(Numbers *numbers, Value number) {
    set_number_at(numbers, numbers->count, number);
}

typedef struct {
    Value priority;
    Numbers entries; // each entry's value, and then its item
} Bucket;

typedef struct {
    PyObject *by_priority; // a dict of the buckets' addresses
    Buffer heap;           // the buckets, the least priority first
    Bucket *latest;        // the one used last, or NULL
} Queue;

Bucket *bucket_for(Queue *queue, Value priority, bool makes_one);
Bucket *least_bucket(Queue *queue); // NULL if the queue is empty
void free_queue(Queue *queue);

typedef struct {
    uint32_t hash, number; // the number is 0 in a free slot
} StateSlot;

#define ATOMS_CACHED 256

typedef struct {
    bool packs;
    StateSlot *slots;
    size_t capacity;
    Buffer states; // for each number from 1 on: where its bytes end, or else the shared state
    size_t cells_before;
    PyObject *variants; // a dict of the numbers of the states that are not ground
    // For packing.
    uint8_t *bytes;
    size_t length, byte_capacity;
    PyObject *latest; // the last state to be weighed or unpacked; NULL until one is weighed
    intptr_t loss;    // how much more work packing has taken than hash-consing would have
    PyObject *atoms, *atom_numbers; // a list, and a dict of the positions in it
    struct {
        PyObject *atom;
        size_t number;
    } recent_atoms[ATOMS_CACHED];
} StateStore;

void open_state_store(Core *core, StateStore *store, bool may_pack);
// Sets the state's number, whether it is new, and the state free of bound variables.
Outcome add_state(Core *core, StateStore *store, Value state, Value *out);
Outcome add_variant(Core *core, StateStore *store, Value state, Value *out);
Value stored_state(Core *core, StateStore *store, size_t number); // 0 after an exception
void free_state_store(StateStore *store);

#endif
