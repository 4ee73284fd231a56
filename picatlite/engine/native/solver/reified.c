// Constraints with a Boolean that says whether they hold: sums, domains and clauses.
#include "solver/propagators.h"

INLINE Variable *boolean_of(const Propagator *self) { return self->variables[self->count - 1]; }

static void conclude(Solver *solver, Propagator *self, bool truth) {
    retire(solver, self);
    fix_to(solver, boolean_of(self), truth);
}

// Where a bound is missing, the result is beyond any constant.
INLINE void bound_sum(const Sum *sum, Wide *least, Wide *most) {
    const Wide beyond = (Wide)1 << 126;
    bool lacks_least = false, lacks_most = false;
    *least = *most = 0;
    for (const Addend *term = sum->terms; term < sum->terms + sum->count; term++) {
        const Variable *x = term->x;
        *least += (Wide)term->a * (term->a > 0 ? x->low : x->high);
        *most += (Wide)term->a * (term->a > 0 ? x->high : x->low);
        if (UNLIKELY(is_unbounded_below(x))) *(term->a > 0 ? &lacks_least : &lacks_most) = true;
        if (UNLIKELY(is_unbounded_above(x))) *(term->a > 0 ? &lacks_most : &lacks_least) = true;
    }
    if (lacks_least) *least = -beyond;
    if (lacks_most) *most = beyond;
}

typedef struct {
    SumPropagator base;
    bool if_equal;     // for an equation: the value of the Boolean if it holds
    Variable *shifted; // in `B #<=> X + 3 #=< Y`, it is X
} ReifiedSum;

static void propagate_reified_at_most(Solver *solver, Propagator *self) {
    const Sum *sum = &((SumPropagator *)self)->sum;
    Variable *b = boolean_of(self);
    Wide least, most;
    bound_sum(sum, &least, &most);
    if (least > sum->constant || most <= sum->constant) {
        conclude(solver, self, most <= sum->constant);
    } else if (is_fixed(b)) {
        at_most(solver, sum, sum->constant + !b->low, b->low ? 1 : -1);
    }
}

// The same for `x - y <= constant`, as schedules have it, where no bound is missing.
static void propagate_reified_precedence(Solver *solver, Propagator *self) {
    const Sum *sum = &((SumPropagator *)self)->sum;
    bool swaps = sum->terms[0].a < 0;
    Variable *x = self->variables[swaps], *y = self->variables[!swaps], *b = self->variables[2];
    int64_t constant = (int64_t)sum->constant;
    if (x->low - y->high > constant || x->high - y->low <= constant) {
        conclude(solver, self, x->high - y->low <= constant);
    } else if (b->low) {
        set_high(solver, x, y->high + constant);
        set_low(solver, y, x->low - constant);
    } else if (b->high == 0) {
        set_low(solver, x, y->low + constant + 1);
        set_high(solver, y, x->high - constant - 1);
    }
}

static bool may_hold(const Sum *sum) {
    Wide least, most;
    bound_sum(sum, &least, &most);
    if (least > sum->constant || most < sum->constant) return false;
    if (sum->count == 0 || sum->count > 2) return true;
    Addend first = sum->terms[0], last = sum->terms[sum->count - 1];
    if (llabs(first.a) != llabs(last.a)) return true;
    Wide quotient = divided(sum->constant, last.a);
    if (quotient * last.a != sum->constant) return false;
    if (sum->count == 2) return can_equal(first.x, first.a == last.a ? -1 : 1, quotient, last.x);
    return has_value(last.x, quotient) || !is_bounded(last.x);
}

static void propagate_reified_equation(Solver *solver, Propagator *self) {
    Sum *sum = &((SumPropagator *)self)->sum;
    Variable *b = boolean_of(self);
    bool if_equal = ((ReifiedSum *)self)->if_equal;
    drop_fixed_terms_trailed(solver, sum);
    if (!is_fixed(b)) {
        bool is_possible = may_hold(sum);
        if (!is_possible || sum->count == 0) conclude(solver, self, is_possible == if_equal);
    } else if (b->low == if_equal) {
        equate(solver, self, *sum, true);
    } else if (differ(solver, sum)) {
        retire(solver, self);
    }
}

// `b` is `if_equal` exactly if `x` is the value. This is the usual reified equation.
typedef struct {
    Propagator base;
    int64_t value;
    bool if_equal;
} ReifiedValue;

static void propagate_reified_value(Solver *solver, Propagator *base) {
    const ReifiedValue *self = (ReifiedValue *)base;
    Variable *x = base->variables[0], *b = base->variables[1];
    if (!is_fixed(b)) {
        bool is_possible = has_value(x, self->value);
        if (!is_possible || is_fixed(x)) label_with(solver, b, is_possible == self->if_equal);
    } else if (b->low == self->if_equal) {
        fix_to(solver, x, self->value);
    } else {
        remove_value(solver, x, self->value);
    }
}

static int64_t neighbours_in_reified_sum(Solver *solver, Propagator *self, Variable *x) {
    const Variable *shifted = ((ReifiedSum *)self)->shifted;
    if (self->count > 3 && x == boolean_of(self)) return 1;
    for (size_t i = 0; x != shifted && i < self->count; i++) {
        if (self->variables[i] != shifted || i == 2) see(solver, self->variables[i]);
    }
    return shifted && !is_fixed(shifted);
}

static const Kind reified_at_most_kind = {propagate_reified_at_most,
                                          .neighbours = neighbours_in_reified_sum};
static const Kind reified_precedence_kind = {propagate_reified_precedence,
                                             .neighbours = neighbours_in_reified_sum};
static const Kind reified_equation_kind = {propagate_reified_equation,
                                           .neighbours = neighbours_in_reified_sum};
static const Kind reified_value_kind = {.propagate = propagate_reified_value};

static void post_undecided(Solver *solver, const Sum *sum, SumRelation relation, Variable *b) {
    const Addend *terms = sum->terms;
    if (relation != SUM_AT_MOST && sum->count == 1 && llabs(terms[0].a) == 1 &&
        is_bounded(terms[0].x)) {
        Variable *xs[] = {terms[0].x, b};
        ReifiedValue *self = new_propagator(solver, sizeof *self, &reified_value_kind, xs, 2);
        self->value = clamped(terms[0].a * sum->constant);
        self->if_equal = relation == SUM_EQUALS;
        subscribe_all(solver, &self->base, ON_DOMAIN);
        return;
    }
    const Kind *kind = relation == SUM_AT_MOST ? &reified_at_most_kind : &reified_equation_kind;
    bool is_precedence =
        relation == SUM_AT_MOST && sum->count == 2 && (Wide)terms[0].a * terms[1].a == -1;
    if (is_precedence && is_bounded(terms[0].x) && is_bounded(terms[1].x) &&
        magnitude_of(sum->constant) <= HUGE_VALUE) {
        kind = &reified_precedence_kind;
    }
    ReifiedSum *self = new_sum_propagator(solver, sizeof *self, kind, sum, b);
    self->if_equal = relation == SUM_EQUALS;
    if (is_precedence && sum->constant) self->shifted = terms[terms[0].a < 0].x;
    self->base.base.sees_holes = true;
    subscribe_all(solver, &self->base.base, relation == SUM_AT_MOST ? ON_BOUNDS : ON_DOMAIN);
}

void post_reified_linear(Solver *solver, Sum sum, SumRelation relation, Variable *b) {
    renew(solver, b);
    set_bounds(solver, b, 0, 1);
    if (has_failed(solver)) return;
    if (!is_fixed(b)) {
        drop_fixed_terms_in_order(&sum);
        post_undecided(solver, &sum, relation, b);
    } else if (b->low) {
        post_linear(solver, sum, relation);
    } else if (relation == SUM_AT_MOST) {
        for (size_t i = 0; i < sum.count; i++) sum.terms[i].a *= -1;
        sum.constant = -sum.constant - 1;
        post_linear(solver, sum, SUM_AT_MOST);
    } else {
        post_linear(solver, sum, relation == SUM_EQUALS ? SUM_DIFFERS : SUM_EQUALS);
    }
}

typedef struct {
    Propagator base;
    const Interval *intervals;
    size_t count;
} ReifiedDomain;

static void propagate_reified_domain(Solver *solver, Propagator *base) {
    const ReifiedDomain *self = (ReifiedDomain *)base;
    Variable *x = base->variables[0], *b = base->variables[1];
    work_until_poll -= (intptr_t)self->count;
    if (is_fixed(b)) {
        retire(solver, base);
        (b->low ? keep_intervals : exclude_intervals)(solver, x, self->intervals, self->count);
        return;
    }
    bool has_inside = false, has_outside = false;
    int64_t start = x->low;
    for (size_t i = 0; i < self->count && !(has_inside && has_outside); i++) {
        has_inside |= meets(x, self->intervals[i].low, self->intervals[i].high);
        has_outside |= meets(x, start, self->intervals[i].low - 1);
        start = self->intervals[i].high + 1;
    }
    if (!has_inside || (!has_outside && start > x->high)) conclude(solver, base, has_inside);
}

void post_reified_domain(Solver *solver, Variable *x, const Interval *intervals, size_t count,
                         Variable *b) {
    static const Kind kind = {.propagate = propagate_reified_domain};
    set_bounds(solver, b, 0, 1);
    ReifiedDomain *self = new_propagator(solver, sizeof *self, &kind, (Variable *[]){x, b}, 2);
    Interval *copy = in_arena(solver, count, sizeof(Interval));
    for (size_t i = 0; i < count; i++) copy[i] = intervals[i];
    self->intervals = copy, self->count = count;
    subscribe_all(solver, &self->base, ON_DOMAIN);
}

typedef struct {
    Propagator base;
    size_t positive_count;
} Clause;

static void propagate_clause(Solver *solver, Propagator *self) {
    Variable **xs = self->variables, *b = boolean_of(self);
    size_t positive_count = ((Clause *)self)->positive_count, undecided = 0, last = 0;
    for (size_t i = 0; i + 1 < self->count; i++) {
        if (!is_fixed(xs[i])) {
            if (++undecided == 2 && b->low) return;
            last = i;
        } else if (xs[i]->low == (i < positive_count)) {
            conclude(solver, self, true);
            return;
        }
    }
    if (undecided == 0 || b->high == 0) {
        conclude(solver, self, false);
        for (size_t i = 0; i + 1 < self->count; i++) fix_to(solver, xs[i], i >= positive_count);
    } else if (b->low) {
        retire(solver, self);
        label_with(solver, xs[last], last < positive_count);
    }
}

void post_clause(Solver *solver, Variable **xs, size_t count, size_t positive_count) {
    static const Kind kind = {.propagate = propagate_clause};
    for (size_t i = 0; i < count; i++) set_bounds(solver, xs[i], 0, 1);
    Clause *self = new_propagator(solver, sizeof *self, &kind, xs, count);
    self->positive_count = positive_count;
    subscribe_all(solver, &self->base, ON_FIX);
}
