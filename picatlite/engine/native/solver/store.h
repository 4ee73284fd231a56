// The solver's state: variables, propagators, the trail and the queues.
//
// All that lasts until backtracking is in one arena, which `solver_undo` cuts back. The trail holds
// the old contents of words.
//
// Failure is sticky. What would empty a domain leaves it as it is and sets `state`, so a propagator
// need not check each step, unless it relies on the result to index an array.
#ifndef PICATLITE_SOLVER_STORE_H
#define PICATLITE_SOLVER_STORE_H

#include "solver/solver.h"

typedef __int128 Wide;

// As in engine/solver/constants.py.
#define HUGE_VALUE ((int64_t)1 << 61)
#define NO_BOUND ((Wide)1 << 63)
#define SMALL_VALUE 3200

typedef struct Propagator Propagator;
typedef struct Variable Variable;
typedef void Propagate(Solver *solver, Propagator *self);

// What wakes a propagator. The first four are also what can happen to a variable.
typedef enum { ON_FIX, ON_LOW, ON_HIGH, ON_HOLE, ON_BOUNDS, ON_DOMAIN, EVENT_COUNT } Event;

typedef struct Subscription {
    struct Subscription *next;
    Propagator *propagator;
} Subscription;

// A node of a treap of disjoint ranges.
typedef struct Gap {
    int64_t low, high;
    struct Gap *below, *above;
} Gap;

// Holes are kept as bits if the domain was narrow when it got its first, or else as gaps. Neither
// means anything outside the bounds.
struct Variable {
    int64_t low, high, size;
    uint64_t *words; // bit i says whether `origin + i` is a value
    int64_t origin;
    uint64_t only_word;
    uint64_t saved_in;
    uint32_t events; // a bit for each that its propagators have yet to see
    uint32_t number;
    Variable *next_changed;
    Subscription *woken[EVENT_COUNT];
    Gap *gaps;
    uint64_t age;
    uint64_t mark;
};

typedef struct {
    Propagate *propagate;
    // Calls `see` for what Picat's `fd_degree` sees from `x`, and returns how many of Picat's own
    // variables it sees too. If this is NULL, it sees all the propagator's variables.
    int64_t (*neighbours)(Solver *solver, Propagator *self, Variable *x);
    // These are as in engine/solver/propagator.py. If `weight` is NULL, it is 1.
    int64_t (*weight)(Solver *solver, Propagator *self, Variable *x);
    bool is_deferred, is_weak, is_pooled, is_listed, is_unification;
} Kind;

// Each kind's own structure starts with this.
struct Propagator {
    Propagate *wake; // propagates, or queues it if it has many variables, or does nothing
    const Kind *kind;
    Variable **variables;
    uint32_t count;
    bool is_queued;
    Propagator *next_queued;
    uint64_t sees_holes;
    uint64_t age;
};

typedef struct {
    void *place;
    uint64_t old;
} SavedWord;

typedef struct Chunk {
    struct Chunk *next;
    size_t size;
    Wide start[];
} Chunk;

typedef struct {
    void *start;
    size_t size;
} Scratch;

struct Solver {
    PyObject_HEAD
    enum { CONSISTENT, WIPED_OUT, OVERFLOWED, HAS_EXCEPTION } state;
    SavedWord *trail;
    size_t height, trail_capacity;
    uint64_t epoch; // nobody can undo to the middle of one, so some words are saved once in each
    Variable *first_changed, *last_changed;
    Propagator *first_queued, *last_queued;
    Buffer deferred, next_deferred;
    Buffer variables, fixed;
    uint64_t fixed_saved_in, fixed_taken;
    Chunk *first_chunk, *chunk;
    uint64_t chunk_used, arena_saved_in;
    Scratch workspace;                       // for one run of a propagator
    Scratch arguments, terms, variable_list; // for one call from outside
    Variable zero, one;
    uint64_t mark, seen_count; // for counting distinct variables
    uint64_t clock;            // gives ages to variables and propagators
    unsigned long long nodes, failures;
    unsigned long long patience, narrowings; // see Solver.patience in solver.py
    uint64_t last_poll;
    PyObject *poll, *random, *changes;
    PyObject *long_constraints; // a list, of which the first `long_count` are in use
    uint64_t long_count;
};

void grow_solver_trail(Solver *solver);

INLINE void save_word(Solver *solver, void *place) {
    if (UNLIKELY(solver->height == solver->trail_capacity)) grow_solver_trail(solver);
    SavedWord *entry = &solver->trail[solver->height++];
    entry->place = place;
    memcpy(&entry->old, place, sizeof entry->old);
}

// Sets a word until backtracking.
#define SET_TRAILED(solver, place, value) (save_word(solver, &(place)), (place) = (value))

INLINE bool has_failed(const Solver *solver) { return solver->state != CONSISTENT; }

INLINE void wipe_out(Solver *solver) {
    if (!has_failed(solver)) solver->state = WIPED_OUT;
}

INLINE Variable *numbered(const Solver *solver, int64_t x) {
    return (Variable *)solver->variables.items[x];
}

// Picat would replace `x` by a new variable, and ties in labelling go to the newest.
INLINE void renew(Solver *solver, Variable *x) {
    if (x->size > 1) SET_TRAILED(solver, x->age, ++solver->clock);
}

INLINE void see(Solver *solver, Variable *x) {
    solver->seen_count += x->size > 1 && x->mark != solver->mark;
    x->mark = solver->mark;
}

INLINE void see_all(Solver *solver, Variable **xs, size_t count) {
    for (size_t i = 0; i < count; i++) see(solver, xs[i]);
}

NEVER_NULL void *in_arena(Solver *solver, size_t count, size_t size);   // not zeroed
NEVER_NULL void *reserved(Scratch *scratch, size_t count, size_t size); // keeps its contents

// A zeroed propagator of `size` bytes, which is queued. It copies the variables.
NEVER_NULL void *new_propagator(Solver *solver, size_t size, const Kind *kind, Variable **variables,
                                size_t count);
// For a kind that has no state of its own.
void post_plain(Solver *solver, const Kind *kind, Variable **variables, size_t count, Event event);
void subscribe(Solver *solver, Propagator *propagator, Variable *x, Event event);
void subscribe_all(Solver *solver, Propagator *propagator, Event event);
// For one that is woken by bounds, and is down to these two variables.
void wake_on_holes(Solver *solver, Propagator *propagator, Variable *x, Variable *y);
void retire(Solver *solver, Propagator *propagator);

// These two go around whatever narrows domains or posts a constraint.
INLINE void begin_change(Solver *solver) { solver->epoch++; }
Outcome run_to_fixed_point(Solver *solver);

void free_solver_memory(Solver *solver);

#endif
