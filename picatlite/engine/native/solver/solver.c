// The entries that solver.h declares for kernels, but for those of the trail and of searches.
#include "solver/propagators.h"

int64_t solver_variable_count(const Solver *solver) { return (int64_t)solver->variables.count; }

int64_t solver_new_variable(Solver *solver, int64_t low, int64_t high) {
    if (solver->variables.count == UINT32_MAX) lack_of_memory();
    begin_change(solver);
    Variable *x = in_arena(solver, 1, sizeof(Variable));
    start_variable(x, low, high);
    x->number = (uint32_t)solver->variables.count;
    x->age = ++solver->clock;
    save_word(solver, &solver->variables.count);
    push(&solver->variables, (Value)x);
    return x->number;
}

Interval solver_bounds(const Solver *solver, int64_t x) {
    return (Interval){numbered(solver, x)->low, numbered(solver, x)->high};
}

int64_t solver_size(const Solver *solver, int64_t x) { return numbered(solver, x)->size; }

bool solver_contains(const Solver *solver, int64_t x, int64_t value) {
    return has_value(numbered(solver, x), value);
}

Outcome solver_restrict(Solver *solver, int64_t x, const Interval *intervals, size_t count) {
    begin_change(solver);
    keep_intervals(solver, numbered(solver, x), intervals, count);
    return run_to_fixed_point(solver);
}

Outcome solver_exclude(Solver *solver, int64_t x, const Interval *intervals, size_t count) {
    begin_change(solver);
    exclude_intervals(solver, numbered(solver, x), intervals, count);
    return run_to_fixed_point(solver);
}

Outcome solver_post_linear(Solver *solver, size_t count, const int64_t *coefficients,
                           const int64_t *xs, SumRelation relation, int64_t constant, int64_t b) {
    Sum sum = {constant, reserved(&solver->terms, count, sizeof(Addend)), 0};
    Wide weight = 0;
    for (size_t i = 0; i < count; i++) {
        weight += magnitude_of(coefficients[i]);
        if (coefficients[i]) {
            sum.terms[sum.count++] = (Addend){coefficients[i], numbered(solver, xs[i])};
        }
    }
    if (weight > LARGEST_VALUE) return DECLINED;
    begin_change(solver);
    post_reified_linear(solver, sum, relation,
                        b == NO_VARIABLE ? &solver->one : numbered(solver, b));
    return run_to_fixed_point(solver);
}

Outcome solver_post_clause(Solver *solver, size_t count, const int64_t *xs, size_t positive_count,
                           int64_t b) {
    Variable **variables = reserved(&solver->terms, count + 1, sizeof(Variable *));
    for (size_t i = 0; i < count; i++) variables[i] = numbered(solver, xs[i]);
    variables[count] = b == NO_VARIABLE ? &solver->one : numbered(solver, b);
    begin_change(solver);
    post_clause(solver, variables, count + 1, positive_count);
    return run_to_fixed_point(solver);
}

const Value *solver_take_fixed(Solver *solver, size_t *count) {
    *count = solver->fixed.count - solver->fixed_taken;
    if (*count == 0) return NULL;
    SET_TRAILED(solver, solver->fixed_taken, solver->fixed.count);
    return solver->fixed.items + solver->fixed.count - *count;
}

bool solver_has_changes(const Solver *solver) { return solver->changes != NULL; }
