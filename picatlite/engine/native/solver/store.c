// The arena, the trail, and the loop that runs propagators.
#include "solver/store.h"
#include "terms/polling.h"
#include <time.h>

#define FIRST_CHUNK_SIZE ((size_t)1 << 15)
#define LARGEST_CHUNK_SIZE ((size_t)1 << 23)
// A propagator with more variables waits until the short ones are done, and so runs less often.
#define MOST_RUN_AT_ONCE 3

void grow_solver_trail(Solver *solver) {
    size_t capacity = solver->trail_capacity + solver->trail_capacity / 2 + 256;
    solver->trail = reallocate(solver->trail, capacity, sizeof(SavedWord));
    solver->trail_capacity = capacity;
}

void *reserved(Scratch *scratch, size_t count, size_t size) {
    if (scratch->start == NULL || count > scratch->size / size) {
        count += count / 2 + 16;
        scratch->start = reallocate(scratch->start, count, size);
        scratch->size = count * size;
    }
    return scratch->start;
}

static void free_chunks(Chunk *chunk) {
    while (chunk) {
        Chunk *next = chunk->next;
        PyMem_Free(chunk);
        chunk = next;
    }
}

// A chunk that backtracking has emptied is used again.
static void take_next_chunk(Solver *solver, size_t needed) {
    Chunk **next = solver->chunk ? &solver->chunk->next : &solver->first_chunk;
    if (*next == NULL || (*next)->size < needed) {
        size_t size = solver->chunk ? 2 * solver->chunk->size : FIRST_CHUNK_SIZE;
        size = Py_MAX(Py_MIN(size, LARGEST_CHUNK_SIZE), needed);
        Chunk *chunk = reallocate(NULL, 1, sizeof(Chunk) + size);
        *chunk = (Chunk){NULL, size};
        free_chunks(*next);
        *next = chunk;
    }
    SET_TRAILED(solver, solver->chunk, *next);
    solver->chunk_used = 0;
}

void *in_arena(Solver *solver, size_t count, size_t size) {
    if (__builtin_mul_overflow(count, size, &size) || size > PY_SSIZE_T_MAX) lack_of_memory();
    size = (size + sizeof(Wide) - 1) & -sizeof(Wide);
    if (solver->arena_saved_in != solver->epoch) {
        save_word(solver, &solver->chunk_used);
        solver->arena_saved_in = solver->epoch;
    }
    if (solver->chunk == NULL || size > solver->chunk->size - solver->chunk_used) {
        take_next_chunk(solver, size);
    }
    solver->chunk_used += size;
    return (char *)solver->chunk->start + solver->chunk_used - size;
}

void free_solver_memory(Solver *solver) {
    free_chunks(solver->first_chunk);
    void *blocks[] = {solver->trail,           solver->deferred.items, solver->next_deferred.items,
                      solver->variables.items, solver->fixed.items,    solver->workspace.start,
                      solver->arguments.start, solver->terms.start,    solver->variable_list.start};
    for (size_t i = 0; i < Py_ARRAY_LENGTH(blocks); i++) PyMem_Free(blocks[i]);
}

static void stay_retired(Solver *Py_UNUSED(solver), Propagator *Py_UNUSED(propagator)) {}

static void enqueue(Solver *solver, Propagator *propagator) {
    if (propagator->is_queued) return;
    propagator->is_queued = true;
    propagator->next_queued = NULL;
    *(solver->first_queued ? &solver->last_queued->next_queued : &solver->first_queued) =
        propagator;
    solver->last_queued = propagator;
}

static void defer(Solver *solver, Propagator *propagator) {
    if (propagator->is_queued) return;
    push(&solver->deferred, (Value)propagator);
    propagator->is_queued = true;
}

void *new_propagator(Solver *solver, size_t size, const Kind *kind, Variable **variables,
                     size_t count) {
    Propagator *propagator =
        memset(in_arena(solver, 1, size + count * sizeof(Variable *)), 0, size);
    propagator->kind = kind;
    propagator->variables = (Variable **)((char *)propagator + size);
    propagator->count = (uint32_t)count;
    for (size_t i = 0; i < count; i++) propagator->variables[i] = variables[i];
    propagator->wake = count > MOST_RUN_AT_ONCE ? enqueue : kind->propagate;
    if (kind->is_deferred) propagator->wake = defer;
    propagator->age = ++solver->clock;
    (kind->is_deferred ? defer : enqueue)(solver, propagator);
    return propagator;
}

void subscribe(Solver *solver, Propagator *propagator, Variable *x, Event event) {
    if (x->size == 1) return;
    Subscription *subscription = in_arena(solver, 1, sizeof(Subscription));
    *subscription = (Subscription){x->woken[event], propagator};
    SET_TRAILED(solver, x->woken[event], subscription);
}

void subscribe_all(Solver *solver, Propagator *propagator, Event event) {
    for (size_t i = 0; i < propagator->count; i++) {
        subscribe(solver, propagator, propagator->variables[i], event);
    }
}

void post_plain(Solver *solver, const Kind *kind, Variable **variables, size_t count, Event event) {
    subscribe_all(solver, new_propagator(solver, sizeof(Propagator), kind, variables, count),
                  event);
}

void wake_on_holes(Solver *solver, Propagator *propagator, Variable *x, Variable *y) {
    if (propagator->sees_holes) return;
    SET_TRAILED(solver, propagator->sees_holes, true);
    subscribe(solver, propagator, x, ON_HOLE);
    subscribe(solver, propagator, y, ON_HOLE);
}

void retire(Solver *solver, Propagator *propagator) {
    SET_TRAILED(solver, propagator->wake, stay_retired);
}

static void empty_deferred(Buffer *waiting) {
    while (waiting->count) ((Propagator *)waiting->items[--waiting->count])->is_queued = false;
}

static void empty_queues(Solver *solver) {
    for (Variable *x = solver->first_changed; x; x = x->next_changed) x->events = 0;
    for (Propagator *p = solver->first_queued; p; p = p->next_queued) p->is_queued = false;
    solver->first_changed = NULL;
    solver->first_queued = NULL;
    empty_deferred(&solver->deferred);
    empty_deferred(&solver->next_deferred);
    Py_CLEAR(solver->changes);
    solver->state = CONSISTENT;
}

size_t solver_height(const Solver *solver) { return solver->height; }

void solver_undo(Solver *solver, size_t height) {
    empty_queues(solver);
    if (height >= solver->height) return;
    for (const SavedWord *entry = solver->trail + solver->height; entry > solver->trail + height;) {
        entry--;
        memcpy(entry->place, &entry->old, sizeof entry->old);
    }
    solver->height = height;
}

// Polls as the machine does, if there is one, and calls the solver's own `poll`.
static bool poll_during_propagation(Solver *solver) {
    if (poll_function ? !poll_host() : PyErr_CheckSignals() < 0) return false;
    if (poll_function == NULL) work_until_poll = WORK_OF_LONG_WALK / 64;
    if (solver->poll == NULL || solver->poll == Py_None) return true;
    struct timespec now;
    timespec_get(&now, TIME_UTC);
    uint64_t milliseconds = (uint64_t)now.tv_sec * 1000 + (uint64_t)now.tv_nsec / 1000000;
    if (milliseconds == solver->last_poll) return true;
    solver->last_poll = milliseconds;
    PyObject *result = PyObject_CallNoArgs(solver->poll);
    Py_XDECREF(result);
    return result != NULL;
}

INLINE void wake_all(Solver *solver, const Subscription *subscription) {
    intptr_t work = 0;
    for (; subscription && !has_failed(solver); subscription = subscription->next, work++) {
        subscription->propagator->wake(solver, subscription->propagator);
    }
    if (work) work_until_poll -= work;
}

INLINE void wake_for_next_change(Solver *solver) {
    Variable *x = solver->first_changed;
    uint32_t events = x->events;
    solver->first_changed = x->next_changed;
    x->events = 0;
    if (UNLIKELY(solver->patience)) {
        if (x->size > 1 && ++solver->narrowings > solver->patience) return;
        if (x->size == 1) events = UINT32_MAX; // some may have been ignored
    }
    if (events & 1 << ON_FIX) wake_all(solver, x->woken[ON_FIX]);
    if (events & 1 << ON_LOW) wake_all(solver, x->woken[ON_LOW]);
    if (events & 1 << ON_HIGH) wake_all(solver, x->woken[ON_HIGH]);
    wake_all(solver, x->woken[events == 1 << ON_HOLE ? ON_HOLE : ON_BOUNDS]);
    wake_all(solver, x->woken[ON_DOMAIN]);
}

static int youngest_first(const void *a, const void *b) {
    return (*(Propagator *const *)a)->age < (*(Propagator *const *)b)->age ? 1 : -1;
}

static Propagator *next_propagator(Solver *solver) {
    Propagator *propagator = solver->first_queued;
    if (propagator) {
        solver->first_queued = propagator->next_queued;
        return propagator;
    }
    Buffer *next = &solver->next_deferred;
    if (next->count == 0) {
        if (solver->deferred.count == 0) return NULL;
        Buffer spare = *next;
        *next = solver->deferred;
        solver->deferred = spare;
        qsort(next->items, next->count, sizeof(Value), youngest_first);
    }
    return (Propagator *)next->items[--next->count];
}

static void raise_overflow(void) {
    PyObject *error = call_twin("solver.errors", "SolverOverflow", "()");
    if (error) PyErr_SetObject((PyObject *)Py_TYPE(error), error);
    Py_XDECREF(error);
}

Outcome run_to_fixed_point(Solver *solver) {
    solver->narrowings = 0;
    while (!has_failed(solver)) {
        if (UNLIKELY(--work_until_poll < 0) && !poll_during_propagation(solver)) {
            solver->state = HAS_EXCEPTION;
        } else if (solver->first_changed) {
            wake_for_next_change(solver);
        } else {
            Propagator *propagator = next_propagator(solver);
            if (propagator == NULL) return SUCCEEDED;
            propagator->is_queued = false;
            work_until_poll -= propagator->count;
            if (propagator->wake != stay_retired) propagator->kind->propagate(solver, propagator);
        }
    }
    Outcome outcome = solver->state == WIPED_OUT ? FAILED : RAISED;
    if (solver->state == OVERFLOWED) raise_overflow();
    empty_queues(solver);
    return outcome;
}
