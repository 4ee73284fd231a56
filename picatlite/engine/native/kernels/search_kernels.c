// The built-ins of builtins/planner/search_structures.py. Picat code knows each structure by a
// handle.
#include "kernels/kernels.h"
#include "search/search.h"

typedef struct {
    Numbers firsts, lasts; // by node
    Numbers targets, weights, other_weights;
    size_t source, source_count;
} Edges;

typedef enum { VECTOR, QUEUE, STATE_STORE, EDGES } Kind;

typedef struct {
    PyObject_HEAD
    Kind kind;
    union {
        Numbers vector;
        Queue queue;
        StateStore *states;
        Edges edges;
    };
} Structure;

static void structure_dealloc(PyObject *self) {
    Structure *structure = (Structure *)self;
    Edges *edges = &structure->edges;
    if (structure->kind == VECTOR) free_numbers(&structure->vector);
    if (structure->kind == QUEUE) free_queue(&structure->queue);
    if (structure->kind == STATE_STORE && structure->states) {
        free_state_store(structure->states);
        PyMem_Free(structure->states);
    }
    if (structure->kind == EDGES) {
        Numbers *all[] = {&edges->firsts, &edges->lasts, &edges->targets, &edges->weights,
                          &edges->other_weights};
        for (size_t i = 0; i < sizeof all / sizeof(Numbers *); i++) free_numbers(all[i]);
    }
    Py_TYPE(self)->tp_free(self);
}

static PyTypeObject structure_type = {
    PyVarObject_HEAD_INIT(NULL, 0).tp_name = "picatlite.engine.native._machine.Structure",
    .tp_basicsize = sizeof(Structure),
    .tp_flags = Py_TPFLAGS_DEFAULT,
    .tp_dealloc = structure_dealloc,
};

bool prepare_search_types(void) { return PyType_Ready(&structure_type) == 0; }

// Backtracking to before this call frees the structure.
static Structure *hold(Core *core, Kind kind, Value *handle) {
    Structure *structure = (Structure *)allocated(PyType_GenericAlloc(&structure_type, 0));
    structure->kind = kind;
    Py_ssize_t number = PyDict_GET_SIZE(core->structures);
    PyObject *key = boxed_number(number);
    trail_update(core, core->structures, key, Py_NewRef(Py_None));
    if (PyDict_SetItem(core->structures, key, (PyObject *)structure) < 0) lack_of_memory();
    Py_DECREF(structure);
    if (number < HANDLES_CACHED) core->handles[number] = (PyObject *)structure;
    *handle = small(number);
    return structure;
}

// The structure of this kind that a handle stands for. Only a program that calls the primitives
// itself can get that wrong, and is then told so.
static Structure *find(Core *core, Value handle, Kind kind) {
    size_t place = (size_t)small_number(handle);
    PyObject *found = NULL;
    if (is_small(handle) && place < (size_t)PyDict_GET_SIZE(core->structures)) {
        found = place < HANDLES_CACHED ? core->handles[place] : NULL;
        if (found == NULL) {
            PyObject *key = boxed(handle);
            found = PyDict_GetItemWithError(core->structures, key);
            release_object(key);
        }
        if (place < HANDLES_CACHED) core->handles[place] = found;
    }
    return found && ((Structure *)found)->kind == kind ? (Structure *)found : NULL;
}

static Outcome misuse(void) {
    PyErr_SetString(PyExc_ValueError, "a search primitive was given a bad handle or index");
    return RAISED;
}

INLINE bool is_index(Value value) { return is_small(value) && small_number(value) >= 0; }
INLINE size_t index_of(Value value) { return (size_t)small_number(value); }

INLINE Outcome give_set(Value *out, Value number) {
    if (number) *out = retained(number);
    return number != 0;
}

KERNEL(new_vector) { return hold(core, VECTOR, out) != NULL; }
KERNEL(new_queue) { return hold(core, QUEUE, out) != NULL; }
KERNEL(new_edges) { return hold(core, EDGES, out) != NULL; }

KERNEL(vector_get) {
    Structure *found = find(core, in[0], VECTOR);
    return found && is_index(in[1]) ? give_set(out, number_at(&found->vector, index_of(in[1])))
                                    : misuse();
}

KERNEL(vector_set) {
    Structure *found = find(core, in[0], VECTOR);
    if (found == NULL || !is_index(in[1])) return misuse();
    set_number_at(&found->vector, index_of(in[1]), in[2]);
    return SUCCEEDED;
}

KERNEL(vector_clear) {
    Structure *found = find(core, in[0], VECTOR);
    if (found) free_numbers(&found->vector);
    return found ? SUCCEEDED : misuse();
}

KERNEL(queue_push) {
    Structure *found = find(core, in[0], QUEUE);
    if (found == NULL) return misuse();
    Bucket *bucket = bucket_for(&found->queue, in[1], true);
    add_number(&bucket->entries, in[3]);
    add_number(&bucket->entries, in[2]);
    return SUCCEEDED;
}

KERNEL(queue_least) {
    Structure *found = find(core, in[0], QUEUE);
    Bucket *bucket = found ? least_bucket(&found->queue) : NULL;
    if (bucket == NULL) return found ? FAILED : misuse();
    out[0] = retained(bucket->priority);
    return give_number(out + 1, (intptr_t)bucket->entries.count / 2);
}

KERNEL(queue_pop) {
    Structure *found = find(core, in[0], QUEUE);
    Bucket *bucket = found ? bucket_for(&found->queue, in[1], false) : NULL;
    if (bucket == NULL || bucket->entries.count == 0) return found ? FAILED : misuse();
    // The references move out of the bucket.
    out[0] = number_at(&bucket->entries, bucket->entries.count - 1);
    out[1] = number_at(&bucket->entries, bucket->entries.count - 2);
    bucket->entries.count -= 2;
    return SUCCEEDED;
}

KERNEL(new_state_store) {
    Structure *structure = hold(core, STATE_STORE, out);
    structure->states = allocate(1, sizeof(StateStore));
    PyObject *may_pack = shape_of(in[0]);
    bool packs = is_atom(may_pack) && PyUnicode_CompareWithASCIIString(may_pack, "true") == 0;
    open_state_store(core, structure->states, packs);
    return SUCCEEDED;
}

KERNEL(add_ground_state) {
    Structure *found = find(core, in[0], STATE_STORE);
    return found ? add_state(core, found->states, in[1], out) : misuse();
}

KERNEL(add_open_state) {
    Structure *found = find(core, in[0], STATE_STORE);
    return found ? add_variant(core, found->states, in[1], out) : misuse();
}

KERNEL(state_with_number) {
    Structure *found = find(core, in[0], STATE_STORE);
    if (!found || !is_small(in[1]) || index_of(in[1]) - 1 >= found->states->states.count - 1) {
        return misuse();
    }
    *out = stored_state(core, found->states, index_of(in[1]));
    return *out ? SUCCEEDED : RAISED;
}

KERNEL(begin_edges) {
    Structure *found = find(core, in[0], EDGES);
    if (found == NULL || !is_index(in[1])) return misuse();
    Edges *edges = &found->edges;
    if (number_at(&edges->firsts, index_of(in[1]))) return FAILED;
    edges->source = index_of(in[1]);
    edges->source_count++;
    set_number_at(&edges->firsts, edges->source, small((intptr_t)edges->targets.count));
    set_number_at(&edges->lasts, edges->source, small((intptr_t)edges->targets.count - 1));
    return SUCCEEDED;
}

KERNEL(add_edge) {
    Structure *found = find(core, in[0], EDGES);
    if (found == NULL) return misuse();
    Edges *edges = &found->edges;
    set_number_at(&edges->lasts, edges->source, small((intptr_t)edges->targets.count));
    add_number(&edges->targets, in[1]);
    add_number(&edges->weights, in[2]);
    add_number(&edges->other_weights, in[3]);
    return SUCCEEDED;
}

KERNEL(source_count) {
    Structure *found = find(core, in[0], EDGES);
    return found ? give_number(out, (intptr_t)found->edges.source_count) : misuse();
}

KERNEL(edges_leaving) {
    Structure *found = find(core, in[0], EDGES);
    if (!found || !is_index(in[1]) ||
        !give_set(out, number_at(&found->edges.firsts, index_of(in[1])))) {
        return misuse();
    }
    return give_set(out + 1, number_at(&found->edges.lasts, index_of(in[1])));
}

KERNEL(edge) {
    Structure *found = find(core, in[0], EDGES);
    if (!found || !is_small(in[1]) || index_of(in[1]) >= found->edges.other_weights.count) {
        return misuse();
    }
    give_set(out, number_at(&found->edges.targets, index_of(in[1])));
    give_set(out + 1, number_at(&found->edges.weights, index_of(in[1])));
    return give_set(out + 2, number_at(&found->edges.other_weights, index_of(in[1])));
}

const KernelEntry search_kernels[] = {
    {"basic.$new_vector/0", new_vector},
    {"basic.$vector_get/2", vector_get},
    {"basic.$vector_set/3", vector_set},
    {"basic.$vector_clear/1", vector_clear},
    {"basic.$new_queue/0", new_queue},
    {"basic.$queue_push/4", queue_push},
    {"basic.$queue_least/1", queue_least},
    {"basic.$queue_pop/2", queue_pop},
    {"basic.$new_state_store/1", new_state_store},
    {"basic.$add_state/2", add_ground_state},
    {"basic.$add_variant/2", add_open_state},
    {"basic.$stored_state/2", state_with_number},
    {"basic.$new_edges/0", new_edges},
    {"basic.$begin_edges/2", begin_edges},
    {"basic.$add_edge/4", add_edge},
    {"basic.$source_count/1", source_count},
    {"basic.$edges_leaving/2", edges_leaving},
    {"basic.$edge/2", edge},
    {NULL, NULL},
};
