// `z` is a function of other variables: a product, power, quotient, remainder, distance or extreme.
#include "solver/propagators.h"

#define MOST_PAIRS 10000 // that a product tries when it is posted, if a factor has holes

// Narrows `z` only if that fails.
static void check_overlap(Solver *solver, Variable *z, Wide low, Wide high) {
    if (low > z->high || high < z->low) set_bounds(solver, z, low, high);
}

// Powers.

static Wide capped_power(Wide base, int64_t exponent) {
    Wide power = 1;
    for (int64_t i = exponent > 65 ? 64 + exponent % 2 : exponent; i > 0; i--) {
        power = greater(-NO_BOUND, lesser(power * base, NO_BOUND));
    }
    return power;
}

static void keep_roots(Solver *solver, Variable *x, int64_t exponent, int64_t power) {
    int64_t low = 0, high = llabs(power), roots[2];
    while (low < high) {
        int64_t middle = low + (high - low) / 2;
        if (capped_power(middle, exponent) < llabs(power)) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    size_t count = 0;
    if (capped_power(-low, exponent) == power) roots[count++] = -low;
    if (capped_power(low, exponent) == power) roots[count++] = low;
    keep_values(solver, x, roots, count);
}

static void propagate_power(Solver *solver, Propagator *self) {
    Variable *x = self->variables[0], *y = self->variables[1], *z = self->variables[2];
    if (is_fixed(y) && (is_fixed(x) || y->low == 0)) {
        fix_to(solver, z, capped_power(x->low, y->low));
    } else if (is_fixed(z) && is_fixed(y)) {
        keep_roots(solver, x, y->low, z->low);
    } else if (is_fixed(z) && is_fixed(x)) {
        if (llabs(x->low) > 1) set_high(solver, y, 63);
        if (!is_small_domain(y)) return;
        FOR_EACH_VALUE(exponent, y) {
            if (capped_power(x->low, exponent) != z->low) remove_present(solver, y, exponent);
        }
    }
}

void post_power(Solver *solver, Variable **xs, size_t count) {
    static const Kind kind = {propagate_power, .is_weak = true};
    Variable *x = xs[0], *y = xs[1], *z = xs[2];
    renew(solver, z);
    set_low(solver, y, 0);
    Wide high = greater(capped_power(greater(-lower(x), upper(x)), y->high), 1);
    Wide low = x->low == 0 || (is_fixed(y) && y->low % 2 == 0) ? 0 : -high;
    set_bounds(solver, z, x->low > 0 ? capped_power(x->low, y->low) : low, high);
    if (is_fixed(y) && x->low >= 0 && is_small_domain(x) && high <= SMALL_VALUE) {
        int64_t *powers = reserved(&solver->workspace, (size_t)x->size, sizeof(int64_t));
        size_t found = 0;
        FOR_EACH_VALUE(base, x) powers[found++] = clamped(capped_power(base, y->low));
        keep_values(solver, z, powers, found);
    }
    post_plain(solver, &kind, xs, count, ON_DOMAIN);
}

// Products.

static void bound_product(const Variable *x, const Variable *y, Wide *low, Wide *high) {
    Wide a = lower(x) * lower(y), b = lower(x) * upper(y);
    Wide c = upper(x) * lower(y), d = upper(x) * upper(y);
    *low = lesser(lesser(a, b), lesser(c, d));
    *high = greater(greater(a, b), greater(c, d));
    if (x == y) *low = greater(*low, 0);
}

static void keep_divisors(Solver *solver, Variable *x, Variable *y, int64_t product) {
    set_bounds(solver, x, -llabs(product), llabs(product));
    if (!is_small_domain(x)) return;
    int64_t *partners = reserved(&solver->workspace, (size_t)x->size, sizeof(int64_t));
    size_t count = 0;
    work_until_poll -= x->size;
    FOR_EACH_VALUE(value, x) {
        if (value && product % value == 0 && has_value(y, product / value)) {
            partners[count++] = product / value;
        } else {
            remove_present(solver, x, value);
        }
    }
    keep_values(solver, y, partners, count);
}

static void propagate_times(Solver *solver, Propagator *self) {
    bool swaps = is_fixed(self->variables[1]);
    Variable *x = self->variables[swaps], *y = self->variables[!swaps], *z = self->variables[2];
    if (is_fixed(x) && (x->low == 0 || is_fixed(y))) {
        fix_to(solver, z, (Wide)x->low * y->low);
    } else if (is_fixed(x)) {
        equate(solver, self, (Sum){0, (Addend[]){{x->low, y}, {-1, z}}, 2}, true);
    } else {
        Wide low, high;
        bound_product(x, y, &low, &high);
        check_overlap(solver, z, low, high);
        if (is_fixed(z) && x == y) {
            keep_roots(solver, x, 2, z->low);
        } else if (is_fixed(z) && z->low) {
            wake_on_holes(solver, self, x, y);
            keep_divisors(solver, x, y, z->low);
            keep_divisors(solver, y, x, z->low);
        }
    }
}

// Picat rounds these bounds outwards.
static void bound_factor(Solver *solver, Variable *factor, const Variable *other,
                         const Variable *z) {
    if (other->high > 0 && !is_unbounded_above(other)) {
        set_low(solver, factor, divided(z->low, other->high));
    }
    if (other->low > 0 && !is_unbounded_above(z)) {
        set_high(solver, factor, -divided(-z->high, other->low));
    }
}

static void try_all_products(Solver *solver, Variable **xs) {
    size_t most = (size_t)(xs[0]->size * xs[1]->size), count = 0;
    int64_t *found = reserved(&solver->workspace, 3 * most, sizeof(int64_t));
    FOR_EACH_VALUE(a, xs[0]) {
        FOR_EACH_VALUE(b, xs[1]) {
            if (!has_value(xs[2], (Wide)a * b)) continue;
            found[count] = a, found[most + count] = b, found[2 * most + count] = a * b;
            count++;
        }
    }
    for (size_t i = 0; i < 3; i++) keep_values(solver, xs[i], found + i * most, count);
}

void post_times(Solver *solver, Variable **xs, size_t count) {
    static const Kind kind = {propagate_times, .is_weak = true};
    Variable *x = xs[0], *y = xs[1], *z = xs[2];
    Wide low, high;
    bound_product(x, y, &low, &high);
    set_bounds(solver, z, low, high);
    if (x != y && x->low >= 0 && y->low >= 0) {
        if (z->low > 0) set_low(solver, x, 1), set_low(solver, y, 1);
        bound_factor(solver, x, y, z);
        bound_factor(solver, y, x, z);
    }
    if (x != y && (has_holes(x) || has_holes(y)) && is_small_domain(x) && is_small_domain(y) &&
        x->size * y->size <= MOST_PAIRS) {
        try_all_products(solver, xs);
    }
    post_plain(solver, &kind, xs, count, ON_BOUNDS);
}

// Quotients and remainders.

static Wide quotient_of(Wide dividend, int64_t divisor, bool truncates) {
    if (magnitude_of(dividend) == NO_BOUND) return divisor > 0 ? dividend : -dividend;
    return truncates ? (int64_t)dividend / divisor : divided(dividend, divisor);
}

// Changes a range of quotients to the range of their dividends.
static void to_dividends(Wide *low, Wide *high, int64_t divisor, bool truncates) {
    Wide first = *low * divisor, last = *high * divisor, spare = llabs(divisor) - 1;
    *low = lesser(first, last), *high = greater(first, last);
    if (truncates ? *low <= 0 : divisor < 0) *low -= spare;
    if (truncates ? *high >= 0 : divisor > 0) *high += spare;
}

// Once the quotient is known, each end of the range of dividends is linear in the divisor.
static void narrow_operands(Solver *solver, Variable *x, Variable *y, int64_t z, bool truncates) {
    int64_t step = y->low > 0 ? 1 : -1;
    Wide first[] = {z, z}, second[] = {z, z};
    to_dividends(&first[0], &first[1], step, truncates);
    to_dividends(&second[0], &second[1], 2 * step, truncates);
    for (int end = 0; end < 2; end++) {
        int64_t rise = (int64_t)(second[end] - first[end]);
        Sum sum = {0, (Addend[]){{-1, x}, {rise * step, y}}, rise ? 2 : 1};
        at_most(solver, &sum, rise - first[end], end ? -1 : 1);
    }
}

static void narrow_quotient(Solver *solver, Propagator *self, bool truncates) {
    Variable *x = self->variables[0], *y = self->variables[1], *z = self->variables[2];
    if (!is_fixed(y)) {
        if (is_fixed(z) && (y->low > 0 || y->high < 0)) {
            narrow_operands(solver, x, y, z->low, truncates);
        }
        return;
    }
    Wide low = quotient_of(lower(x), y->low, truncates);
    Wide high = quotient_of(upper(x), y->low, truncates);
    set_bounds(solver, z, lesser(low, high), greater(low, high));
    low = lower(z), high = upper(z);
    to_dividends(&low, &high, y->low, truncates);
    set_bounds(solver, x, low, high);
    size_t count = has_holes(z) ? list_intervals(solver, z) : 0;
    const Interval *intervals = solver->workspace.start;
    for (size_t i = 1; i < count; i++) {
        low = intervals[i - 1].high + 1, high = intervals[i].low - 1;
        to_dividends(&low, &high, y->low, truncates);
        remove_range(solver, x, low, high);
    }
}

static void propagate_quotient(Solver *solver, Propagator *self) {
    narrow_quotient(solver, self, true);
}

static void propagate_floor_quotient(Solver *solver, Propagator *self) {
    narrow_quotient(solver, self, false);
}

static void post_division(Solver *solver, const Kind *kind, Variable **xs) {
    Variable *x = xs[0], *y = xs[1], *z = xs[2];
    renew(solver, z);
    remove_value(solver, y, 0);
    if (x->low >= 0 && y->low > 0) {
        int64_t low = is_unbounded_above(y) ? 0 : x->low / y->high;
        set_bounds(solver, z, low, quotient_of(upper(x), y->low, true));
    } else {
        Wide most = greater(-lower(x), upper(x));
        set_bounds(solver, z, -most, most);
    }
    post_plain(solver, kind, xs, 3, ON_DOMAIN);
}

void post_quotient(Solver *solver, Variable **xs, size_t Py_UNUSED(count)) {
    static const Kind kind = {propagate_quotient, .is_weak = true};
    post_division(solver, &kind, xs);
}

void post_floor_quotient(Solver *solver, Variable **xs, size_t Py_UNUSED(count)) {
    static const Kind kind = {propagate_floor_quotient, .is_weak = true};
    post_division(solver, &kind, xs);
}

INLINE int64_t modulo_of(int64_t dividend, int64_t divisor) {
    int64_t rest = dividend % divisor;
    return rest && (rest < 0) != (divisor < 0) ? rest + divisor : rest;
}

static void bound_remainder(Solver *solver, const Variable *y, Variable *z) {
    set_bounds(solver, z, lesser(0, lower(y) + 1), greater(0, upper(y) - 1));
}

static void propagate_modulo(Solver *solver, Propagator *self) {
    Variable *x = self->variables[0], *y = self->variables[1], *z = self->variables[2];
    if (!is_fixed(y)) return;
    int64_t period = llabs(y->low);
    bound_remainder(solver, y, z);
    if (is_fixed(x)) {
        fix_to(solver, z, modulo_of(x->low, y->low));
    } else if (is_small_domain(x)) {
        if (z->size >= period) return;
        work_until_poll -= x->size;
        FOR_EACH_VALUE(value, x) {
            if (!has_value(z, modulo_of(value, y->low))) remove_present(solver, x, value);
        }
    } else if (is_fixed(z)) {
        if (!is_unbounded_below(x)) set_low(solver, x, x->low + modulo_of(z->low - x->low, period));
        if (!is_unbounded_above(x)) {
            set_high(solver, x, x->high - modulo_of(x->high - z->low, period));
        }
    }
}

void post_modulo(Solver *solver, Variable **xs, size_t count) {
    static const Kind kind = {propagate_modulo, .is_weak = true};
    renew(solver, xs[2]);
    remove_value(solver, xs[1], 0);
    bound_remainder(solver, xs[1], xs[2]);
    post_plain(solver, &kind, xs, count, ON_DOMAIN);
}

// Distances.

// Keeps the values of `y` that are `sign * x + offset` under either of two signs and offsets.
static void keep_images(Solver *solver, const Variable *x, Variable *y, const int signs[2],
                        const int64_t offsets[2]) {
    size_t count = list_intervals(solver, x);
    Interval *intervals = reserved(&solver->workspace, 2 * count, sizeof(Interval));
    for (size_t i = 0; i < count; i++) {
        Wide low = i ? intervals[i].low : lower(x);
        Wide high = i + 1 < count ? intervals[i].high : upper(x);
        for (size_t side = 0; side < 2; side++) {
            Wide first = signs[side] * low + offsets[side],
                 last = signs[side] * high + offsets[side];
            intervals[side * count + i] =
                (Interval){clamped(lesser(first, last)), clamped(greater(first, last))};
        }
    }
    qsort(intervals, 2 * count, sizeof(Interval), compare_first_words);
    keep_intervals(solver, y, intervals, 2 * count);
}

static void narrow_around(Solver *solver, Variable *x, int64_t centre, Variable *z) {
    if (x->low <= centre - 64 || x->high >= centre + 64) {
        keep_images(solver, x, z, (int[]){1, -1}, (int64_t[]){-centre, centre});
        keep_images(solver, z, x, (int[]){1, -1}, (int64_t[]){centre, centre});
        return;
    }
    uint64_t above = window(x, centre), below = mirrored(window(x, centre - 63));
    set_high(solver, z, 63);
    remove_window(solver, z, 0, ~(above | below));
    uint64_t missing = ~window(z, 0);
    if (above & missing) remove_window(solver, x, centre, missing);
    if (below & missing) remove_window(solver, x, centre - 63, mirrored(missing));
}

static void propagate_distance(Solver *solver, Propagator *self) {
    bool swaps = is_fixed(self->variables[0]);
    Variable *x = self->variables[swaps], *y = self->variables[!swaps], *z = self->variables[2];
    if (is_fixed(y)) {
        wake_on_holes(solver, self, x, z);
        narrow_around(solver, x, y->low, z);
    } else if (is_fixed(z)) {
        wake_on_holes(solver, self, x, y);
        keep_images(solver, y, x, (int[]){1, 1}, (int64_t[]){-z->low, z->low});
        keep_images(solver, x, y, (int[]){1, 1}, (int64_t[]){-z->low, z->low});
    } else {
        Wide least = lower(x) - upper(y), most = upper(x) - lower(y);
        set_bounds(solver, z, greater(least, -most), greater(-least, most));
        least = least <= -z->low ? -upper(z) : z->low;
        most = most >= z->low ? upper(z) : -z->low;
        set_bounds(solver, x, lower(y) + least, upper(y) + most);
        set_bounds(solver, y, lower(x) - most, upper(x) - least);
    }
}

void post_distance(Solver *solver, Variable **xs, size_t count) {
    static const Kind kind = {.propagate = propagate_distance};
    set_low(solver, xs[2], 0);
    post_plain(solver, &kind, xs, count, ON_BOUNDS);
}

void post_absolute(Solver *solver, Variable **xs, size_t Py_UNUSED(count)) {
    post_distance(solver, (Variable *[]){xs[0], &solver->zero, xs[1]}, 3);
}

// Extremes.

INLINE void bound_extreme(Variable **xs, size_t count, bool is_maximum, Wide *low, Wide *high) {
    *low = lower(xs[0]), *high = upper(xs[0]);
    for (size_t i = 1; i < count; i++) {
        *low = is_maximum ? greater(*low, lower(xs[i])) : lesser(*low, lower(xs[i]));
        *high = is_maximum ? greater(*high, upper(xs[i])) : lesser(*high, upper(xs[i]));
    }
}

INLINE void narrow_extreme(Solver *solver, Propagator *self, bool is_maximum) {
    size_t count = self->count - 1, unfixed = 0;
    Variable **xs = self->variables, *z = xs[count], *last_unfixed = z;
    bool is_reached = false;
    for (size_t i = 0; i < count; i++) {
        is_maximum ? set_high(solver, xs[i], upper(z)) : set_low(solver, xs[i], lower(z));
        if (!is_fixed(xs[i])) unfixed++, last_unfixed = xs[i];
        is_reached |= is_fixed(xs[i]) && xs[i]->low == z->low;
    }
    Wide low, high;
    bound_extreme(xs, count, is_maximum, &low, &high);
    (unfixed ? check_overlap : set_bounds)(solver, z, low, high);
    if (is_fixed(z) && unfixed == 1 && !is_reached) fix_to(solver, last_unfixed, z->low);
}

static void propagate_maximum(Solver *solver, Propagator *self) {
    narrow_extreme(solver, self, true);
}
static void propagate_minimum(Solver *solver, Propagator *self) {
    narrow_extreme(solver, self, false);
}

static void post_extreme(Solver *solver, Variable **xs, size_t count, bool is_maximum) {
    static const Kind kinds[] = {{propagate_minimum, .is_weak = true},
                                 {propagate_maximum, .is_weak = true}};
    Variable *z = xs[count - 1], *winner = NULL;
    for (size_t i = 0; count == 3 && i < 2; i++) {
        if (upper(xs[i]) <= lower(xs[1 - i])) winner = xs[is_maximum ? 1 - i : i];
    }
    if (count == 1) {
        wipe_out(solver);
    } else if (count == 2 || winner) {
        post_equal(solver, (Variable *[]){winner ? winner : xs[0], z}, 2);
    } else {
        Wide low, high;
        bound_extreme(xs, count - 1, is_maximum, &low, &high);
        renew(solver, z);
        set_bounds(solver, z, low, high);
        post_plain(solver, &kinds[is_maximum], xs, count, ON_BOUNDS);
    }
}

void post_maximum(Solver *solver, Variable **xs, size_t count) {
    post_extreme(solver, xs, count, true);
}
void post_minimum(Solver *solver, Variable **xs, size_t count) {
    post_extreme(solver, xs, count, false);
}

static void propagate_at_least_minimum(Solver *solver, Propagator *self) {
    Wide low, high;
    bound_extreme(self->variables, self->count - 1, false, &low, &high);
    set_low(solver, self->variables[self->count - 1], low);
}

void post_at_least_minimum(Solver *solver, Variable **xs, size_t count) {
    static const Kind kind = {propagate_at_least_minimum, .is_weak = true};
    count == 1 ? wipe_out(solver) : (void)post_plain(solver, &kind, xs, count, ON_BOUNDS);
}
