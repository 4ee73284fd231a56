// The finite-domain solver, for kernels that call it without Python objects. It is the twin of
// engine/solver/, whose `Solver` says what each function does.
//
// A variable is its number, which must be below `solver_variable_count`. After FAILED or RAISED
// the caller must undo. As everywhere, a lack of memory jumps back to `guarded`.
#ifndef PICATLITE_SOLVER_H
#define PICATLITE_SOLVER_H

#include "terms/core.h"

#define LARGEST_VALUE (((int64_t)1 << 62) - 1)

typedef struct Solver Solver; // an object of `solver_type`
typedef struct Search Search; // an object of `labelling_type`, as `Solver.search` returns
extern PyTypeObject solver_type, labelling_type;

// Where one is passed in, its ends may lie 1 beyond LARGEST_VALUE, and no further.
typedef struct {
    int64_t low, high;
} Interval;

typedef enum { SUM_EQUALS, SUM_DIFFERS, SUM_AT_MOST } SumRelation;

#define NO_VARIABLE ((int64_t)-1)

size_t solver_height(const Solver *solver);
void solver_undo(Solver *solver, size_t height);
int64_t solver_variable_count(const Solver *solver);
int64_t solver_new_variable(Solver *solver, int64_t low, int64_t high);
Interval solver_bounds(const Solver *solver, int64_t x);
int64_t solver_size(const Solver *solver, int64_t x);
bool solver_contains(const Solver *solver, int64_t x, int64_t value);
Outcome solver_restrict(Solver *solver, int64_t x, const Interval *intervals, size_t count);
Outcome solver_exclude(Solver *solver, int64_t x, const Interval *intervals, size_t count);

// `b` is NO_VARIABLE, or says whether the constraint holds. This DECLINES, having done nothing, if
// the magnitudes of the coefficients add up to more than LARGEST_VALUE.
Outcome solver_post_linear(Solver *solver, size_t count, const int64_t *coefficients,
                           const int64_t *xs, SumRelation relation, int64_t constant, int64_t b);
// The first `positive_count` of `xs` are the positive literals. `b` is as above.
Outcome solver_post_clause(Solver *solver, size_t count, const int64_t *xs, size_t positive_count,
                           int64_t b);

// The result stays valid until the next call that changes the solver.
const Value *solver_take_fixed(Solver *solver, size_t *count); // variable numbers, untagged
bool solver_has_changes(const Solver *solver);

typedef enum {
    SEARCH_SOLVED,
    SEARCH_INTERRUPTED,
    SEARCH_CHOSEN,
    SEARCH_EXHAUSTED,
    SEARCH_RAISED
} SearchStatus;

SearchStatus search_step(Search *search);
PyObject *search_item(Search *search, SearchStatus status); // what the iterator gives for that step

#endif
