// Reading and narrowing domains: the twin of engine/solver/variable.py.
//
// A *window* is a word whose bit i stands for the value `base + i`.
#ifndef PICATLITE_SOLVER_DOMAINS_H
#define PICATLITE_SOLVER_DOMAINS_H

#include "solver/store.h"

#define WIDEST_BIT_SET 8192

INLINE Wide lesser(Wide a, Wide b) { return a < b ? a : b; }
INLINE Wide greater(Wide a, Wide b) { return a > b ? a : b; }
INLINE Wide magnitude_of(Wide a) { return a < 0 ? -a : a; }

// To just outside the range of values, which means the same to any domain.
INLINE int64_t clamped(Wide a) {
    return (int64_t)greater(-LARGEST_VALUE - 1, lesser(a, LARGEST_VALUE + 1));
}

// Rounded down. To divide wide numbers is slow.
INLINE Wide divided(Wide a, int64_t b) {
    if (b == 1 || b == -1) return a * b;
    Wide quotient = a == (int64_t)a ? (int64_t)a / b : a / b;
    return quotient - (quotient * b != a && (a < 0) != (b < 0));
}

INLINE bool is_fixed(const Variable *x) { return x->size == 1; }
INLINE bool has_holes(const Variable *x) { return x->size <= x->high - x->low; }
INLINE bool is_unbounded_below(const Variable *x) { return x->low < -HUGE_VALUE && x->size > 1; }
INLINE bool is_unbounded_above(const Variable *x) { return x->high > HUGE_VALUE && x->size > 1; }
INLINE bool is_bounded(const Variable *x) {
    return !is_unbounded_below(x) && !is_unbounded_above(x);
}
INLINE Wide lower(const Variable *x) { return is_unbounded_below(x) ? -NO_BOUND : x->low; }
INLINE Wide upper(const Variable *x) { return is_unbounded_above(x) ? NO_BOUND : x->high; }

INLINE bool is_small_domain(const Variable *x) {
    return x->low >= -SMALL_VALUE && x->high <= SMALL_VALUE;
}

const Gap *gap_from(const Variable *x, int64_t value); // the first that ends there or later

INLINE bool has_value(const Variable *x, Wide wide) {
    int64_t value = (int64_t)wide;
    if (value != wide || (uint64_t)value - (uint64_t)x->low > (uint64_t)(x->high - x->low)) {
        return false;
    }
    if (x->words) return x->words[(value - x->origin) >> 6] >> ((value - x->origin) & 63) & 1;
    const Gap *gap = x->gaps ? gap_from(x, value) : NULL;
    return gap == NULL || gap->low > value;
}

int64_t skip_holes_up(const Variable *x, int64_t value);
int64_t skip_holes_down(const Variable *x, int64_t value);

// The least value from this one up. If there is none, the result is beyond the upper bound.
INLINE int64_t value_from(const Variable *x, int64_t value) {
    if (value <= x->low) return x->low;
    return value >= x->high || !has_holes(x) ? value : skip_holes_up(x, value);
}

INLINE int64_t value_up_to(const Variable *x, int64_t value) {
    if (value >= x->high) return x->high;
    return value <= x->low || !has_holes(x) ? value : skip_holes_down(x, value);
}

// The loop's body may narrow the domain.
#define FOR_EACH_VALUE(v, x) \
    for (int64_t(v) = (x)->low; (v) <= (x)->high; (v) = value_from(x, (v) + 1))

int64_t end_of_run(const Variable *x, int64_t value); // the last of the values in a row from this

INLINE bool meets(const Variable *x, int64_t low, int64_t high) {
    return value_from(x, low) <= Py_MIN(high, x->high);
}

uint64_t window_in_general(const Variable *x, int64_t base);

INLINE uint64_t window(const Variable *x, int64_t base) {
    if (x->words != &x->only_word) return window_in_general(x, base);
    if (base > x->high || base + 63 < x->low) return 0;
    uint64_t bits =
        x->only_word >> (x->low - x->origin) & ~(uint64_t)0 >> (63 - (x->high - x->low));
    return base <= x->low ? bits << (x->low - base) : bits >> (base - x->low);
}

INLINE uint64_t mirrored(uint64_t bits) {
    bits = __builtin_bswap64(bits);
    bits = (bits >> 4 & 0x0F0F0F0F0F0F0F0F) | (bits & 0x0F0F0F0F0F0F0F0F) << 4;
    bits = (bits >> 2 & 0x3333333333333333) | (bits & 0x3333333333333333) << 2;
    return (bits >> 1 & 0x5555555555555555) | (bits & 0x5555555555555555) << 1;
}

// Lists the domain at the start of the workspace, and returns the number of intervals.
size_t list_intervals(Solver *solver, const Variable *x);

void start_variable(Variable *x, int64_t low, int64_t high);
void raise_low(Solver *solver, Variable *x, int64_t low);
void lower_high(Solver *solver, Variable *x, int64_t high);
void label_with(Solver *solver, Variable *x, int64_t value); // which must be in the domain
void remove_present(Solver *solver, Variable *x, int64_t value);

INLINE void set_low(Solver *solver, Variable *x, Wide low) {
    if (low > x->low) raise_low(solver, x, clamped(low));
}

INLINE void set_high(Solver *solver, Variable *x, Wide high) {
    if (high < x->high) lower_high(solver, x, clamped(high));
}

INLINE void remove_value(Solver *solver, Variable *x, Wide value) {
    if (has_value(x, value)) remove_present(solver, x, (int64_t)value);
}

void set_bounds(Solver *solver, Variable *x, Wide low, Wide high);
void fix_to(Solver *solver, Variable *x, Wide value);
void remove_range(Solver *solver, Variable *x, Wide low, Wide high);
void remove_window(Solver *solver, Variable *x, int64_t base, uint64_t removed);
// The intervals are sorted by their starts, and may overlap.
void keep_intervals(Solver *solver, Variable *x, const Interval *intervals, size_t count);
void exclude_intervals(Solver *solver, Variable *x, const Interval *intervals, size_t count);
// The values are in any order, which this may change.
void keep_values(Solver *solver, Variable *x, int64_t *values, size_t count);
int compare_first_words(const void *a, const void *b); // sorts values, or intervals

#endif
