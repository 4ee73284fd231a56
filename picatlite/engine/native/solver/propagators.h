// Posting each kind of constraint. The files of engine/solver/propagators/ say how each prunes.
#ifndef PICATLITE_SOLVER_PROPAGATORS_H
#define PICATLITE_SOLVER_PROPAGATORS_H

#include "solver/domains.h"
#include "terms/polling.h"

typedef struct {
    int64_t a;
    Variable *x;
} Addend;

// The magnitudes of the coefficients add up to LARGEST_VALUE + 1 at most, so no sum can overflow.
typedef struct {
    Wide constant;
    Addend *terms;
    size_t count;
} Sum;

// Moves the fixed terms to the end, and takes them out of `count` and into `constant`.
void drop_fixed_terms(Sum *sum);
void drop_fixed_terms_in_order(Sum *sum); // and forgets them
void drop_fixed_terms_trailed(Solver *solver, Sum *sum);
// A propagator that has its own copy of the sum, with `b` after its variables unless that is NULL.
void *new_sum_propagator(Solver *solver, size_t size, const Kind *kind, const Sum *sum,
                         Variable *b);

typedef struct {
    Propagator base;
    Sum sum;
} SumPropagator;

void at_most(Solver *solver, const Sum *sum, Wide constant, int sign);
void equate(Solver *solver, Propagator *owner, Sum sum, bool by_value);
bool differ(Solver *solver, const Sum *without_fixed_terms);
bool can_equal(const Variable *x, int sign, Wide offset, const Variable *y);
void share_values(Solver *solver, Variable *x, Variable *y);

// Where all the arguments are variables, they are passed in one array, in the order of the kind.
typedef void Post(Solver *solver, Variable **xs, size_t count);
Post post_equal, post_times, post_power, post_absolute, post_distance, post_quotient,
    post_floor_quotient, post_modulo, post_at_least_minimum, post_minimum, post_maximum,
    post_all_different, post_all_distinct, post_circuit, post_element, post_count, post_cumulative,
    post_no_overlap, post_far_apart, post_watch;

// These two may reorder and change the terms.
void post_linear(Solver *solver, Sum sum, SumRelation relation);
void post_reified_linear(Solver *solver, Sum sum, SumRelation relation, Variable *b);
// For numbers that are too long for a Sum. `constraint` is `(coefficients, relation, constant)`.
void post_long_linear(Solver *solver, Variable **xs, size_t count, bool is_reified,
                      PyObject *constraint);
void post_reified_domain(Solver *solver, Variable *x, const Interval *intervals, size_t count,
                         Variable *b);
// The last of `xs` says whether the clause holds.
void post_clause(Solver *solver, Variable **xs, size_t count, size_t positive_count);

#define ANY_VALUE INT64_MIN
// The rows are in the arena, one after another.
void post_table(Solver *solver, Variable **xs, size_t count, const int64_t *rows, size_t row_count,
                bool is_allowed);

PyObject *domain_as_list(Solver *solver, const Variable *x);
// Reads pairs into the solver's `arguments`. Returns their number, or -1 with an exception set.
Py_ssize_t read_intervals(Solver *solver, PyObject *pairs);
bool read_clamped(PyObject *integer, int64_t *value);

int64_t counts_nothing(Solver *solver, Propagator *self, Variable *x);
int64_t degree_of(Solver *solver, Variable *x);
int64_t constraint_count(Solver *solver, Variable *x);
uint64_t newest_age(Solver *solver, Variable *x);
PyObject *new_search(Solver *solver, Variable **xs, size_t count, PyObject *options,
                     Variable *first);

#endif
