// Sums that are at most a constant, equal to it, or different from it.
#include "solver/propagators.h"

#define LONGEST_WHOLE \
    20 // Picat breaks a longer sum into one of this length and many of three terms

void drop_fixed_terms(Sum *sum) {
    for (size_t i = sum->count; i-- > 0;) {
        Addend term = sum->terms[i];
        if (!is_fixed(term.x)) continue;
        sum->constant -= (Wide)term.a * term.x->low;
        sum->terms[i] = sum->terms[--sum->count];
        sum->terms[sum->count] = term;
    }
}

INLINE void save_sum(Solver *solver, Sum *sum) {
    save_word(solver, &sum->count);
    save_word(solver, &sum->constant);
    save_word(solver, (char *)&sum->constant + sizeof(uint64_t));
}

void drop_fixed_terms_trailed(Solver *solver, Sum *sum) {
    Sum rest = *sum;
    drop_fixed_terms(&rest);
    if (rest.count == sum->count) return;
    save_sum(solver, sum);
    *sum = rest;
}

void *new_sum_propagator(Solver *solver, size_t size, const Kind *kind, const Sum *sum,
                         Variable *b) {
    Variable **xs = reserved(&solver->workspace, sum->count + 1, sizeof(Variable *));
    Addend *terms = in_arena(solver, sum->count, sizeof(Addend));
    for (size_t i = 0; i < sum->count; i++) xs[i] = (terms[i] = sum->terms[i]).x;
    xs[sum->count] = b;
    SumPropagator *self = new_propagator(solver, size, kind, xs, sum->count + (b != NULL));
    self->sum = (Sum){sum->constant, terms, sum->count};
    return self;
}

// So that `sign * terms <= sign * constant` can hold.
void at_most(Solver *solver, const Sum *sum, Wide constant, int sign) {
    Wide slack = sign * constant;
    Addend unbounded = {0, NULL};
    for (size_t i = 0; i < sum->count; i++) {
        Addend term = {sign * sum->terms[i].a, sum->terms[i].x};
        if (term.a > 0 ? is_unbounded_below(term.x) : is_unbounded_above(term.x)) {
            if (unbounded.x) return;
            unbounded = term;
        } else {
            slack -= (Wide)term.a * (term.a > 0 ? term.x->low : term.x->high);
        }
    }
    if (unbounded.a > 0) {
        set_high(solver, unbounded.x, divided(slack, unbounded.a));
    } else if (unbounded.a < 0) {
        set_low(solver, unbounded.x, -divided(slack, -unbounded.a));
    } else if (slack < 0) {
        wipe_out(solver);
    } else {
        for (size_t i = 0; i < sum->count; i++) {
            Variable *x = sum->terms[i].x;
            int64_t a = sign * sum->terms[i].a, weight = llabs(a);
            if ((Wide)weight * (x->high - x->low) <= slack) continue;
            if (a > 0) {
                set_high(solver, x, x->low + divided(slack, weight));
            } else {
                set_low(solver, x, x->high - divided(slack, weight));
            }
        }
    }
}

// Gives `y = sign * x + offset` the holes of `x`.
static void pass_holes(Solver *solver, Variable *x, int sign, Wide offset, Variable *y) {
    if (!has_holes(x)) return;
    if (x->words && magnitude_of(offset) < HUGE_VALUE) {
        for (int64_t base = x->low; base < x->high; base += 64) {
            uint64_t holes = ~window(x, base);
            if (x->high - base < 63) holes &= ((uint64_t)1 << (x->high - base)) - 1;
            if (sign > 0) {
                remove_window(solver, y, base + (int64_t)offset, holes);
            } else {
                remove_window(solver, y, (int64_t)offset - base - 63, mirrored(holes));
            }
        }
        return;
    }
    for (int64_t end = end_of_run(x, x->low), next; end < x->high; end = end_of_run(x, next)) {
        next = value_from(x, end + 1);
        Wide first = offset + sign * (Wide)(end + 1), last = offset + sign * (Wide)(next - 1);
        remove_range(solver, y, lesser(first, last), greater(first, last));
        work_until_poll--;
        if ((next = value_from(x, next)) > x->high) break; // `y` may be `x`
    }
}

// Keeps the values of `a * x + b * y = rest` that have a partner.
static void pair_values(Solver *solver, int64_t a, Variable *x, int64_t b, Variable *y, Wide rest) {
    int64_t *partners = reserved(&solver->workspace, (size_t)x->size, sizeof(int64_t));
    size_t count = 0;
    work_until_poll -= x->size;
    FOR_EACH_VALUE(value, x) {
        Wide product = rest - (Wide)a * value, partner = divided(product, b);
        if (partner * b == product && has_value(y, partner)) {
            partners[count++] = (int64_t)partner;
        } else {
            remove_present(solver, x, value);
        }
    }
    if ((int64_t)count != y->size || x == y) keep_values(solver, y, partners, count);
}

// For an equation that has two terms left.
INLINE void equate_holes(Solver *solver, Propagator *owner, const Sum *sum, bool by_value) {
    Addend first = sum->terms[0], second = sum->terms[1];
    if (is_fixed(first.x) || is_fixed(second.x) || has_failed(solver)) return;
    if (!owner->sees_holes) wake_on_holes(solver, owner, first.x, second.x);
    if (llabs(first.a) == llabs(second.a)) {
        int sign = first.a == second.a ? -1 : 1;
        Wide offset = divided(sum->constant, second.a);
        if (offset * second.a != sum->constant) wipe_out(solver);
        pass_holes(solver, first.x, sign, offset, second.x);
        pass_holes(solver, second.x, sign, -sign * offset, first.x);
    } else if (by_value && is_small_domain(first.x) && is_small_domain(second.x)) {
        if (llabs(first.a) < llabs(second.a)) first = sum->terms[1], second = sum->terms[0];
        pair_values(solver, first.a, first.x, second.a, second.x, sum->constant);
    }
}

void equate(Solver *solver, Propagator *owner, Sum sum, bool by_value) {
    at_most(solver, &sum, sum.constant, 1);
    at_most(solver, &sum, sum.constant, -1);
    drop_fixed_terms(&sum);
    if (sum.count == 2) equate_holes(solver, owner, &sum, by_value);
}

bool can_equal(const Variable *x, int sign, Wide offset, const Variable *y) {
    if (UNLIKELY(Py_MAX(x->high, y->high) > HUGE_VALUE || Py_MIN(x->low, y->low) < -HUGE_VALUE)) {
        if (!is_fixed(x) || !is_fixed(y)) return true;
    }
    if (is_fixed(x)) return has_value(y, (Wide)sign * x->low + offset);
    for (int64_t value = x->low; value <= x->high;) {
        Wide image = (Wide)sign * value + offset;
        if (sign > 0 ? image > y->high : image < y->low) return false;
        int64_t found = sign > 0 ? value_from(y, clamped(image)) : value_up_to(y, clamped(image));
        if (found == image) return true;
        value = value_from(x, clamped(sign * (found - offset)));
    }
    return false;
}

void share_values(Solver *solver, Variable *x, Variable *y) {
    set_bounds(solver, x, lower(y), upper(y));
    set_bounds(solver, y, lower(x), upper(x));
    pass_holes(solver, x, 1, 0, y);
    pass_holes(solver, y, 1, 0, x);
}

bool differ(Solver *solver, const Sum *sum) {
    if (sum->count == 0 && sum->constant == 0) wipe_out(solver);
    if (sum->count == 1) {
        Wide value = divided(sum->constant, sum->terms[0].a);
        if (value * sum->terms[0].a == sum->constant) remove_value(solver, sum->terms[0].x, value);
    }
    return sum->count < 2;
}

typedef struct {
    SumPropagator base;
    uint64_t fits_word; // as most do: no bound is missing, and no part of the sum can overflow
    bool by_value, is_whole_at_start; // which end of a long sum stays whole in Picat
} Linear;

static void note_if_fits_word(Solver *solver, Linear *self) {
    const Sum *sum = &self->base.sum;
    Wide total = magnitude_of(sum->constant);
    for (size_t i = 0; i < sum->count; i++) {
        const Variable *x = sum->terms[i].x;
        total += (Wide)llabs(sum->terms[i].a) * Py_MAX(-x->low, x->high);
    }
    if (total <= HUGE_VALUE) SET_TRAILED(solver, self->fits_word, true);
}

// Does what `at_most` does, in one direction or in both, for a sum that fits a word.
INLINE void narrow_in_words(Solver *solver, Propagator *owner, Sum *sum, bool is_equation) {
    int64_t constant = (int64_t)sum->constant, least = 0, most = 0, widest = 0;
    Addend *terms = sum->terms;
    size_t count = sum->count;
    for (size_t i = count; i-- > 0;) {
        Addend term = terms[i];
        int64_t first = term.a * term.x->low, last = term.a * term.x->high;
        if (first == last) {
            constant -= first;
            terms[i] = terms[--count];
            terms[count] = term;
        } else {
            least += Py_MIN(first, last);
            most += Py_MAX(first, last);
            widest = Py_MAX(widest, llabs(last - first));
        }
    }
    if (count < sum->count) {
        save_sum(solver, sum);
        sum->count = count, sum->constant = constant;
    }
    int64_t to_rise = constant - least, to_fall = is_equation ? most - constant : INT64_MAX;
    if (to_rise < 0 || to_fall < 0) {
        wipe_out(solver);
    } else if (widest > Py_MIN(to_rise, to_fall)) {
        for (size_t i = 0; i < count; i++) {
            Variable *x = terms[i].x;
            int64_t a = terms[i].a, weight = llabs(a), low = x->low, high = x->high;
            int64_t up = a > 0 ? to_rise : to_fall, down = a > 0 ? to_fall : to_rise;
            int64_t span = weight * (high - low);
            if (span > up) lower_high(solver, x, low + (weight == 1 ? up : up / weight));
            if (span > down) set_low(solver, x, high - (weight == 1 ? down : down / weight));
        }
    } else if (!is_equation && most <= constant) {
        retire(solver, owner);
    }
}

static void propagate_at_most(Solver *solver, Propagator *base) {
    Linear *self = (Linear *)base;
    if (self->fits_word) {
        narrow_in_words(solver, base, &self->base.sum, false);
    } else {
        at_most(solver, &self->base.sum, self->base.sum.constant, 1);
        note_if_fits_word(solver, self);
    }
}

static void propagate_equation(Solver *solver, Propagator *base) {
    Linear *self = (Linear *)base;
    Sum *sum = &self->base.sum;
    if (self->fits_word) {
        narrow_in_words(solver, base, sum, true);
        if (sum->count == 2) equate_holes(solver, base, sum, self->by_value);
    } else {
        drop_fixed_terms_trailed(solver, sum);
        equate(solver, base, *sum, self->by_value);
        note_if_fits_word(solver, self);
    }
}

static void propagate_disequality(Solver *solver, Propagator *self) {
    Sum rest = ((SumPropagator *)self)->sum;
    drop_fixed_terms(&rest);
    differ(solver, &rest);
}

typedef struct {
    Propagator base;
    int64_t offset;
} Apart; // x != y + offset

static void propagate_apart(Solver *solver, Propagator *self) {
    int64_t offset = ((Apart *)self)->offset;
    bool swaps = !is_fixed(self->variables[0]);
    Variable *known = self->variables[swaps], *other = self->variables[!swaps];
    if (is_fixed(known)) remove_value(solver, other, known->low + (swaps ? offset : -offset));
}

static int64_t neighbours_in_sum(Solver *solver, Propagator *self, Variable *x) {
    if (self->count <= LONGEST_WHOLE) {
        see_all(solver, self->variables, self->count);
        return 0;
    }
    Variable **whole = self->variables;
    if (!((Linear *)self)->is_whole_at_start) whole += self->count - (LONGEST_WHOLE - 1);
    for (size_t i = 0; i < LONGEST_WHOLE - 1; i++) {
        if (whole[i] != x) continue;
        see_all(solver, whole, LONGEST_WHOLE - 1);
        return 1;
    }
    return 2;
}

static int64_t neighbours_in_disequality(Solver *solver, Propagator *self, Variable *Py_UNUSED(x)) {
    if (self->count <= 3) see_all(solver, self->variables, self->count);
    see(solver, self->variables[self->count - 1]);
    return 0;
}

int64_t counts_nothing(Solver *Py_UNUSED(solver), Propagator *Py_UNUSED(self),
                       Variable *Py_UNUSED(x)) {
    return 0;
}

static const Kind at_most_kind = {propagate_at_most, .neighbours = neighbours_in_sum};
static const Kind equation_kind = {propagate_equation, .neighbours = neighbours_in_sum};
static const Kind unification_kind = {propagate_equation, .is_unification = true};
static const Kind disequality_kind = {propagate_disequality,
                                      .neighbours = neighbours_in_disequality};
static const Kind apart_kind = {propagate_apart, .is_pooled = true};
static const Kind apart_by_offset_kind = {propagate_apart, counts_nothing, .is_pooled = true};

void drop_fixed_terms_in_order(Sum *sum) {
    size_t count = 0;
    for (size_t i = 0; i < sum->count; i++) {
        Addend term = sum->terms[i];
        if (is_fixed(term.x)) {
            sum->constant -= (Wide)term.a * term.x->low;
        } else {
            sum->terms[count++] = term;
        }
    }
    sum->count = count;
}

static void post_disequality(Solver *solver, const Sum *sum) {
    const Addend *terms = sum->terms;
    if (differ(solver, sum)) return;
    if (sum->count == 2 && (Wide)terms[0].a * terms[1].a == -1 &&
        magnitude_of(sum->constant) <= LARGEST_VALUE) {
        const Kind *kind = sum->constant ? &apart_by_offset_kind : &apart_kind;
        Variable *xs[] = {terms[0].x, terms[1].x};
        Apart *self = new_propagator(solver, sizeof(Apart), kind, xs, 2);
        self->offset = terms[0].a * (int64_t)sum->constant;
        subscribe_all(solver, &self->base, ON_FIX);
    } else {
        subscribe_all(
            solver, new_sum_propagator(solver, sizeof(SumPropagator), &disequality_kind, sum, NULL),
            ON_FIX);
    }
}

static void post_bounded(Solver *solver, const Sum *sum, const Kind *kind) {
    bool is_equation = kind != &at_most_kind;
    const Addend *terms = sum->terms;
    if (sum->count < 2) {
        at_most(solver, sum, sum->constant, 1);
        if (is_equation) at_most(solver, sum, sum->constant, -1);
        return;
    }
    Linear *self = new_sum_propagator(solver, sizeof(Linear), kind, sum, NULL);
    self->by_value = sum->count > 2 || (is_small_domain(terms[0].x) && is_small_domain(terms[1].x));
    self->is_whole_at_start = terms[1].a == (is_equation ? -1 : 1);
    for (const Addend *term = terms; term < terms + sum->count; term++) {
        Event event = term->a > 0 ? ON_LOW : ON_HIGH;
        subscribe(solver, &self->base.base, term->x, is_equation ? ON_BOUNDS : event);
    }
}

void post_linear(Solver *solver, Sum sum, SumRelation relation) {
    drop_fixed_terms_in_order(&sum);
    if (relation == SUM_DIFFERS) {
        post_disequality(solver, &sum);
    } else {
        post_bounded(solver, &sum, relation == SUM_EQUALS ? &equation_kind : &at_most_kind);
    }
}

void post_equal(Solver *solver, Variable **xs, size_t Py_UNUSED(count)) {
    renew(solver, xs[0]);
    renew(solver, xs[1]);
    if (is_fixed(xs[0]) || is_fixed(xs[1])) {
        share_values(solver, xs[0], xs[1]);
    } else if (xs[0] != xs[1]) {
        post_bounded(solver, &(Sum){0, (Addend[]){{1, xs[0]}, {-1, xs[1]}}, 2}, &unification_kind);
    }
}
