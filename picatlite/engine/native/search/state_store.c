// Gives each distinct state a number. States are kept hash-consed, or packed into bytes.
//
// A packed term is its parts in prefix order. Each starts with a number, written seven bits to a
// byte, whose two lowest bits say what it is. Most states take a byte or two for each part.
#include "search/search.h"

#define LONGEST_PACKED 1024
#define LONGEST_NUMBER 10 // bytes
#define CELLS_IGNORED 1000
#define LARGE_STATE 100      // bytes
#define BYTES_PER_SHARING 16 // that can be packed in the time that it takes to hash-cons one part
#define GREATEST_LOSS 50000

enum { INTEGER, ATOM, LIST, STRUCTURE }; // a list gives its count of items; the tail follows them

void open_state_store(Core *core, StateStore *store, bool may_pack) {
    store->packs = may_pack;
    store->cells_before = core->store.count;
    push(&store->states, may_pack ? 0 : EMPTY);
    store->atoms = allocated(PyList_New(0));
    store->atom_numbers = allocated(PyDict_New());
}

void free_state_store(StateStore *store) {
    for (size_t i = 0; !store->packs && i < store->states.count; i++) {
        release(store->states.items[i]);
    }
    PyMem_Free(store->states.items);
    PyMem_Free(store->slots);
    PyMem_Free(store->bytes);
    Py_XDECREF(store->variants);
    Py_XDECREF(store->latest);
    Py_XDECREF(store->atoms);
    Py_XDECREF(store->atom_numbers);
}

static size_t number_new_atom(StateStore *store, PyObject *atom) {
    Py_ssize_t count = PyList_GET_SIZE(store->atoms);
    PyObject *next = boxed_number(count);
    intptr_t number =
        one_digit_value(allocated(PyDict_SetDefault(store->atom_numbers, atom, next)));
    release_object(next);
    if (number == count && PyList_Append(store->atoms, atom) < 0) lack_of_memory();
    return (size_t)number;
}

// The cache holds only objects that the list of atoms keeps alive.
INLINE size_t number_of_atom(StateStore *store, PyObject *atom) {
    size_t place = (size_t)text_hash(atom) % ATOMS_CACHED;
    PyObject *recent = store->recent_atoms[place].atom;
    if (recent == NULL || !same_atom(recent, atom)) {
        size_t number = store->recent_atoms[place].number = number_new_atom(store, atom);
        store->recent_atoms[place].atom = list_items(store->atoms)[number];
    }
    return store->recent_atoms[place].number;
}

typedef struct {
    StateStore *store;
    uint8_t *end, *limit;
    bool has_bound_variable;
} Packer;

INLINE bool write_part(Packer *packer, uint64_t number, int kind) {
    for (number = number << 2 | (uint64_t)kind; number >= 128; number >>= 7) {
        *packer->end++ = (uint8_t)(number | 128);
    }
    *packer->end++ = (uint8_t)number;
    return packer->end < packer->limit;
}

INLINE PyObject *followed(Packer *packer, PyObject *term) {
    packer->has_bound_variable |= is_variable(term);
    return deref(term);
}

static bool pack_other(Packer *packer, PyObject *term, int depth);

// Returns false for a term that is large, or holds anything but short integers and atoms.
INLINE bool pack(Packer *packer, PyObject *term, int depth) {
    if (!is_integer(term) || !has_one_digit(term)) return pack_other(packer, term, depth);
    intptr_t number = one_digit_value(term);
    return write_part(packer, (uint64_t)(number < 0 ? -2 * number - 1 : 2 * number), INTEGER);
}

static bool pack_other(Packer *packer, PyObject *term, int depth) {
    if (is_atom(term)) return write_part(packer, number_of_atom(packer->store, term), ATOM);
    if (depth > DEEPEST_WALK) return false;
    if (is_structure(term)) {
        if (!write_part(packer, (uint64_t)Py_SIZE(term), STRUCTURE)) return false;
        for (Py_ssize_t i = 0; i < Py_SIZE(term); i++) {
            if (!pack(packer, list_items(term)[i], depth + 1)) return false;
        }
        return true;
    }
    if (is_cell(term)) {
        size_t count = 0;
        for (PyObject *cell = term; is_cell(cell) && count < LONGEST_PACKED; count++) {
            cell = deref(tail_of(cell));
        }
        if (!write_part(packer, count, LIST)) return false;
        for (; count; count--, term = followed(packer, tail_of(term))) {
            if (!pack(packer, head_of(term), depth + 1)) return false;
        }
        return pack(packer, term, depth + 1);
    }
    PyObject *value = followed(packer, term);
    if (value != term) return pack(packer, value, depth + 1);
    // A wide integer, as in a set of bits, is written like a short one if there is room for it.
    Value wide = unboxed(value_of(term));
    intptr_t number = small_number(wide);
    return is_small(wide) && number >= 0 && number >> 61 == 0 &&
           write_part(packer, 2 * (uint64_t)number, INTEGER);
}

// Packed terms are no deeper than DEEPEST_WALK, which bounds this recursion.
NEVER_NULL static PyObject *unpack(Core *core, StateStore *store, const uint8_t **next) {
    uint64_t number = 0;
    for (int shift = 0, byte = 128; byte & 128; shift += 7) {
        byte = *(*next)++;
        number |= (uint64_t)(byte & 127) << shift;
    }
    int kind = (int)(number & 3);
    intptr_t count = (intptr_t)(number >> 2);
    if (kind == INTEGER) return boxed_number(count & 1 ? -(count + 1) / 2 : count / 2);
    if (kind == ATOM) return Py_NewRef(list_items(store->atoms)[count]);
    if (kind == STRUCTURE) {
        PyObject *structure = blank_structure(count);
        for (intptr_t i = 0; i < count; i++) list_items(structure)[i] = unpack(core, store, next);
        return finished_structure(structure);
    }
    Buffer *items = &core->scratch;
    for (intptr_t i = 0; i < count; i++) push(items, value_of(unpack(core, store, next)));
    PyObject *list = unpack(core, store, next);
    while (count--) list = new_cell(object_of(items->items[--items->count]), list);
    return list;
}

static uint32_t hash_of_bytes(const uint8_t *bytes, size_t length) {
    uint64_t hash = length, word = 0;
    for (; length >= sizeof word; bytes += sizeof word, length -= sizeof word) {
        memcpy(&word, bytes, sizeof word);
        hash = mixed(hash, word);
    }
    for (word = 0; length; length--) word = word << 8 | bytes[length - 1];
    return (uint32_t)(mixed(mixed(hash, word), 0) >> 32);
}

INLINE uint32_t hash_of_shared(Value shared) {
    return (uint32_t)(mixed(0, shared_hash(shared)) >> 32);
}

static void put_slot(StateSlot *slots, size_t capacity, StateSlot slot) {
    size_t place = slot.hash & (capacity - 1);
    while (slots[place].number) place = (place + 1) & (capacity - 1);
    slots[place] = slot;
}

static void make_room(StateStore *store) {
    if (4 * store->states.count < 3 * store->capacity) return;
    if (store->states.count >> 31) lack_of_memory();
    size_t capacity = store->capacity ? 2 * store->capacity : 64;
    StateSlot *slots = allocate(capacity, sizeof(StateSlot));
    for (size_t i = 0; i < store->capacity; i++) {
        if (store->slots[i].number) put_slot(slots, capacity, store->slots[i]);
    }
    PyMem_Free(store->slots);
    store->slots = slots;
    store->capacity = capacity;
}

// Replaces the packed states with hash-consed ones. If it is interrupted, it changes nothing.
static bool stop_packing(Core *core, StateStore *store) {
    size_t count = store->states.count;
    Value *shared = allocate(count, sizeof(Value));
    const uint8_t *next = store->bytes;
    shared[0] = EMPTY;
    for (size_t number = 1; number < count; number++) {
        PyObject *state = unpack(core, store, &next);
        shared[number] = share(core, value_of(state));
        if (shared[number]) retained(shared[number]);
        release_object(state);
        if (shared[number] && !is_interrupted()) continue;
        for (size_t i = 1; i <= number && shared[i]; i++) release(shared[i]);
        PyMem_Free(shared);
        return false;
    }
    for (size_t i = 0; i < store->capacity; i++) store->slots[i].number = 0;
    for (uint32_t number = 1; number < count; number++) {
        StateSlot slot = {hash_of_shared(shared[number]), number};
        put_slot(store->slots, store->capacity, slot);
    }
    PyMem_Free(store->states.items);
    PyMem_Free(store->bytes);
    store->states = (Buffer){.items = shared, .count = count, .capacity = count};
    store->bytes = NULL;
    store->packs = false;
    return true;
}

// The slot of a state, or the free one for it. If it `packs`, the state's bytes follow all others.
static StateSlot *slot_for(StateStore *store, uint32_t hash, Value shared, size_t length) {
    for (size_t place = hash;; place++) {
        StateSlot *slot = &store->slots[place & (store->capacity - 1)];
        if (slot->number == 0) slot->hash = hash;
        if (slot->number == 0) return slot;
        if (slot->hash != hash) continue;
        const Value *state = store->states.items + slot->number;
        if (store->packs
                ? state[0] - state[-1] == length &&
                      memcmp(store->bytes + state[-1], store->bytes + store->length, length) == 0
                : same_shared(*state, shared)) {
            return slot;
        }
    }
}

static Outcome numbered(Core *core, StateStore *store, StateSlot *slot, Value *out) {
    bool is_new = slot->number == 0;
    if (is_new) slot->number = (uint32_t)store->states.count - 1;
    core->states_stored += is_new;
    out[0] = small(slot->number);
    out[1] = small(is_new);
    return SUCCEEDED;
}

// How many parts of a packable term are not the very parts of `old` in the same places.
static intptr_t count_new_parts(PyObject *term, PyObject *old) {
    intptr_t count = 0;
    while (is_compound(term = deref(term)) && term != (old = deref(old))) {
        Py_ssize_t last = Py_SIZE(term) - 1;
        bool is_alike = Py_TYPE(term) == Py_TYPE(old) && Py_SIZE(term) == Py_SIZE(old);
        PyObject **parts = PySequence_Fast_ITEMS(term);
        PyObject **old_parts = is_alike ? PySequence_Fast_ITEMS(old) : NULL;
        for (Py_ssize_t i = 0; i < last; i++) {
            count += 1 + count_new_parts(parts[i], is_alike ? old_parts[i] : Py_None);
        }
        term = parts[last];
        old = is_alike ? old_parts[last] : Py_None;
    }
    return count;
}

// Packing reads the whole of each state, but hash-consing only what is new in it.
static void weigh_packing(StateStore *store, PyObject *state, size_t length) {
    intptr_t sharing =
        BYTES_PER_SHARING * count_new_parts(state, store->latest ? store->latest : Py_None);
    store->loss = Py_MAX(0, store->loss + (intptr_t)length - sharing);
    Py_XSETREF(store->latest, Py_NewRef(state));
}

static Outcome add_packed(Core *core, StateStore *store, Value state, Value *out) {
    size_t room = store->length + LONGEST_PACKED + LONGEST_NUMBER;
    if (room > store->byte_capacity) {
        store->bytes = reallocate(store->bytes, room + room / 4, 1);
        store->byte_capacity = room + room / 4;
    }
    uint8_t *start = store->bytes + store->length;
    Packer packer = {store, start, start + LONGEST_PACKED, false};
    PyObject *term = new_reference(state);
    bool fits = pack(&packer, term, 0);
    release_object(term);
    if (!fits) return DECLINED;
    size_t length = (size_t)(packer.end - start);
    work_until_poll -= (intptr_t)length;
    // Only a sample is weighed, as that takes about as long as packing.
    bool is_sampled = store->loss > 0 || store->states.count % 256 < 8;
    if (length > LARGE_STATE && is_sampled) weigh_packing(store, object_of(state), length);
    StateSlot *slot = slot_for(store, hash_of_bytes(start, length), 0, length);
    if (slot->number == 0) push(&store->states, store->length += length);
    const uint8_t *next = start;
    out[2] = packer.has_bound_variable ? value_of(unpack(core, store, &next)) : retained(state);
    return numbered(core, store, slot, out);
}

Outcome add_state(Core *core, StateStore *store, Value state, Value *out) {
    make_room(store);
    bool packs = store->packs && store->loss < GREATEST_LOSS;
    if (packs && add_packed(core, store, state, out) == SUCCEEDED) return SUCCEEDED;
    if (store->packs && !stop_packing(core, store)) return RAISED;
    Value shared = share(core, state);
    if (shared == 0) return PyErr_Occurred() ? RAISED : FAILED;
    StateSlot *slot = slot_for(store, hash_of_shared(shared), shared, 0);
    if (slot->number == 0) push(&store->states, retained(shared));
    out[2] = retained(shared);
    return numbered(core, store, slot, out);
}

Outcome add_variant(Core *core, StateStore *store, Value state, Value *out) {
    make_room(store);
    if (store->packs && !stop_packing(core, store)) return RAISED;
    if (store->variants == NULL) store->variants = allocated(PyDict_New());
    PyObject *key = call_twin("terms.keys", "variant_key", "(N)", new_reference(state));
    if (key == NULL) return RAISED;
    PyObject *next = boxed_number((intptr_t)store->states.count);
    *out = unboxed(value_of(allocated(PyDict_SetDefault(store->variants, key, next))));
    release_object(next);
    release_object(key);
    if (*out == small((intptr_t)store->states.count)) {
        push(&store->states, retained(value_of(nil_atom)));
        core->states_stored++;
    }
    return SUCCEEDED;
}

// Once the program's own tables prove to be hash-consing the states, packing only costs time.
Value stored_state(Core *core, StateStore *store, size_t number) {
    if (store->packs &&
        core->store.count > store->cells_before + store->states.count + CELLS_IGNORED) {
        if (!stop_packing(core, store)) return 0;
    }
    if (!store->packs) return retained(store->states.items[number]);
    const uint8_t *next = store->bytes + store->states.items[number - 1];
    PyObject *state = unpack(core, store, &next);
    if (store->latest) Py_SETREF(store->latest, Py_NewRef(state));
    return value_of(state);
}
