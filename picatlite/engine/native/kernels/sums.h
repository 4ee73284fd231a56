// Linear sums and disjunctions on their way to the solver, for the kernels that post constraints.
#ifndef PICATLITE_SUMS_H
#define PICATLITE_SUMS_H

#include "kernels/model.h"

// 0 and 1 are false and true. Any other is twice a variable's number, plus 2, plus 1 if positive.
typedef int64_t Literal;
#define NO_LITERAL ((Literal) - 1)

typedef struct {
    Core *core;
    Model model;
    Outcome status; // once it is not SUCCEEDED, nothing more is posted
    int depth;
} Posting;

// Its pairs of a variable and a coefficient lie on the scratch stack, from `base` to the top.
typedef struct {
    size_t base;
    int64_t constant;
} Sum;

INLINE void note(Posting *posting, Outcome outcome) {
    if (posting->status == SUCCEEDED) posting->status = outcome;
}

INLINE bool is_going(const Posting *posting) { return posting->status == SUCCEEDED; }

INLINE Literal positive(int64_t number) { return 2 * number + 3; }
INLINE int64_t number_under(Literal literal) { return literal / 2 - 1; }

INLINE int64_t temporary(Posting *posting, int64_t low, int64_t high) {
    return solver_new_variable(posting->model.solver, low, high);
}

INLINE Sum new_sum(Posting *posting) { return (Sum){posting->core->scratch.count, 0}; }

INLINE bool is_constant(Posting *posting, Sum sum) {
    return posting->core->scratch.count == sum.base;
}

int64_t plus_product(Posting *posting, int64_t sum, int64_t one, int64_t other);
void add_variable(Posting *posting, int64_t number, int64_t coefficient);
void add_literal(Posting *posting, Sum *sum, Literal literal, int64_t factor);
void scale(Posting *posting, Sum *sum, int64_t factor);
// Leaves one pair for each variable whose coefficients do not cancel. Returns how many those are.
size_t merge(Posting *posting, Sum sum);
// Takes the sum off the stack.
Literal truth_of_sum(Posting *posting, Sum sum, SumRelation relation, Literal into);
Literal equated(Posting *posting, Literal literal, Literal other);
// A variable that equals a merged sum, which it takes off the stack.
int64_t named(Posting *posting, Sum sum);
// Takes the literals above `base` off the stack.
Literal any_of(Posting *posting, size_t base, Literal into);

#endif
