// Domains as two bounds, with a bit set or a tree of gaps for the holes between them.
#include "solver/domains.h"
#include "terms/polling.h"

#define ALL_BITS (~(uint64_t)0)

// The bits from `first` to `last` of a word, both of which are from 0 to 63.
INLINE uint64_t bit_range(int64_t first, int64_t last) {
    return ALL_BITS << first & ALL_BITS >> (63 - last);
}

// The built-in is a call, unless the compiler may assume a recent processor.
INLINE int64_t bit_count(uint64_t bits) {
    bits -= bits >> 1 & 0x5555555555555555;
    bits = (bits & 0x3333333333333333) + (bits >> 2 & 0x3333333333333333);
    return (int64_t)(((bits + (bits >> 4)) & 0x0F0F0F0F0F0F0F0F) * 0x0101010101010101 >> 56);
}

// The part of a bit set's word `i` that lies from bit `first` to bit `last` of the whole set.
INLINE uint64_t part_of_word(int64_t i, int64_t first, int64_t last) {
    return bit_range(i == first >> 6 ? first & 63 : 0, i == last >> 6 ? last & 63 : 63);
}

const Gap *gap_from(const Variable *x, int64_t value) {
    const Gap *found = NULL;
    for (const Gap *gap = x->gaps; gap; gap = gap->high < value ? gap->above : gap->below) {
        if (gap->high >= value) found = gap;
    }
    return found;
}

int64_t skip_holes_up(const Variable *x, int64_t value) {
    if (x->words == NULL) {
        for (const Gap *gap; (gap = gap_from(x, value)) && gap->low <= value;) {
            value = gap->high + 1;
        }
        return value;
    }
    int64_t place = value - x->origin, i = place >> 6;
    uint64_t word = x->words[i] & ALL_BITS << (place & 63);
    while (word == 0) word = x->words[++i];
    return x->origin + 64 * i + __builtin_ctzll(word);
}

int64_t skip_holes_down(const Variable *x, int64_t value) {
    if (x->words == NULL) {
        for (const Gap *gap; (gap = gap_from(x, value)) && gap->low <= value;) value = gap->low - 1;
        return value;
    }
    int64_t place = value - x->origin, i = place >> 6;
    uint64_t word = x->words[i] & ALL_BITS >> (63 - (place & 63));
    while (word == 0) word = x->words[--i];
    return x->origin + 64 * i + 63 - __builtin_clzll(word);
}

int64_t end_of_run(const Variable *x, int64_t value) {
    if (!has_holes(x)) return x->high;
    if (x->words == NULL) {
        const Gap *gap = gap_from(x, value);
        return gap ? Py_MIN(gap->low - 1, x->high) : x->high;
    }
    uint64_t missing;
    while ((missing = ~window(x, value)) == 0) value += 64;
    return value + __builtin_ctzll(missing) - 1;
}

uint64_t window_in_general(const Variable *x, int64_t base) {
    if (base > x->high || base + 63 < x->low) return 0;
    int64_t first = Py_MAX(base, x->low), last = Py_MIN(base + 63, x->high);
    uint64_t bits = bit_range(first - base, last - base);
    if (x->words) {
        int64_t place = first - x->origin, i = place >> 6;
        uint64_t found = x->words[i] >> (place & 63);
        if ((last - x->origin) >> 6 > i) found |= x->words[i + 1] << 1 << (63 - (place & 63));
        return bits & found << (first - base);
    }
    for (const Gap *gap = x->gaps; gap && (gap = gap_from(x, first)) && gap->low <= last;) {
        bits &= ~bit_range(Py_MAX(gap->low, base) - base, Py_MIN(gap->high, last) - base);
        if ((first = gap->high + 1) > last) break;
    }
    return bits;
}

size_t list_intervals(Solver *solver, const Variable *x) {
    size_t count = 0;
    for (int64_t low = x->low; low <= x->high; count++) {
        Interval *intervals = reserved(&solver->workspace, count + 1, sizeof(Interval));
        intervals[count] = (Interval){low, end_of_run(x, low)};
        low = value_from(x, intervals[count].high + 1);
    }
    work_until_poll -= (intptr_t)count;
    return count;
}

// The number of values in a range that lies within the bounds.
INLINE int64_t count_values(const Variable *x, int64_t low, int64_t high) {
    int64_t count = 0;
    if (x->words) {
        int64_t first = low - x->origin, last = high - x->origin;
        if (first == last) return (int64_t)(x->words[first >> 6] >> (first & 63) & 1);
        for (int64_t i = first >> 6; i <= last >> 6; i++) {
            count += bit_count(x->words[i] & part_of_word(i, first, last));
        }
        return count;
    }
    for (const Gap *gap = gap_from(x, low); gap && gap->low <= high;) {
        count += Py_MIN(gap->high, high) - Py_MAX(gap->low, low) + 1;
        gap = gap_from(x, gap->high + 1);
    }
    return high - low + 1 - count;
}

void start_variable(Variable *x, int64_t low, int64_t high) {
    *x = (Variable){.low = low, .high = high, .size = high - low + 1, .origin = low};
    x->only_word = ALL_BITS;
    if (x->size <= 64) x->words = &x->only_word;
}

INLINE void change(Solver *solver, Variable *x, int64_t low, int64_t high, int64_t size) {
    if (x->saved_in != solver->epoch) {
        save_word(solver, &x->low);
        save_word(solver, &x->high);
        save_word(solver, &x->size);
        x->saved_in = solver->epoch;
    }
    uint32_t events = (uint32_t)(low != x->low) << ON_LOW | (uint32_t)(high != x->high) << ON_HIGH;
    if (size == 1) {
        if (solver->fixed_saved_in != solver->epoch) save_word(solver, &solver->fixed.count);
        solver->fixed_saved_in = solver->epoch;
        push(&solver->fixed, x->number);
        events |= 1 << ON_FIX;
    }
    x->low = low, x->high = high, x->size = size;
    if (x->events == 0) {
        x->next_changed = NULL;
        *(solver->first_changed ? &solver->last_changed->next_changed : &solver->first_changed) = x;
        solver->last_changed = x;
    }
    x->events |= events ? events : 1 << ON_HOLE;
}

static void overflow(Solver *solver) {
    if (!has_failed(solver)) solver->state = OVERFLOWED;
}

void raise_low(Solver *solver, Variable *x, int64_t low) {
    if (UNLIKELY(low > HUGE_VALUE) && is_unbounded_above(x)) {
        overflow(solver);
    } else if (low > x->high) {
        wipe_out(solver);
    } else if (has_holes(x)) {
        change(solver, x, skip_holes_up(x, low), x->high,
               x->size - count_values(x, x->low, low - 1));
    } else {
        change(solver, x, low, x->high, x->high - low + 1);
    }
}

void lower_high(Solver *solver, Variable *x, int64_t high) {
    if (UNLIKELY(high < -HUGE_VALUE) && is_unbounded_below(x)) {
        overflow(solver);
    } else if (high < x->low) {
        wipe_out(solver);
    } else if (has_holes(x)) {
        int64_t size = x->size - count_values(x, high + 1, x->high);
        change(solver, x, x->low, skip_holes_down(x, high), size);
    } else {
        change(solver, x, x->low, high, high - x->low + 1);
    }
}

void set_bounds(Solver *solver, Variable *x, Wide low, Wide high) {
    set_low(solver, x, low);
    set_high(solver, x, high);
}

void label_with(Solver *solver, Variable *x, int64_t value) {
    if (x->size > 1) change(solver, x, value, value, 1);
}

void fix_to(Solver *solver, Variable *x, Wide value) {
    if (magnitude_of(value) <= HUGE_VALUE && has_value(x, value)) {
        label_with(solver, x, (int64_t)value);
    } else {
        set_bounds(solver, x, value, value);
    }
}

INLINE uint64_t priority_of(const Gap *gap) { return mixed(mixed(1, (uint64_t)gap->low), 1); }

// The new gap takes the place that its priority gives it, and splits the subtree that was there.
static void add_gap(Solver *solver, Variable *x, int64_t low, int64_t high) {
    Gap *gap = in_arena(solver, 1, sizeof(Gap)), **link = &x->gaps;
    *gap = (Gap){low, high, NULL, NULL};
    while (*link && priority_of(*link) > priority_of(gap)) {
        link = (*link)->low < low ? &(*link)->above : &(*link)->below;
    }
    Gap *rest = *link, **below = &gap->below, **above = &gap->above;
    SET_TRAILED(solver, *link, gap);
    while (rest) {
        Gap ***side = rest->low < low ? &below : &above;
        SET_TRAILED(solver, **side, rest);
        *side = rest->low < low ? &rest->above : &rest->below;
        rest = **side;
    }
    if (*below) SET_TRAILED(solver, *below, NULL);
    if (*above) SET_TRAILED(solver, *above, NULL);
}

// Backtracking drops the bit set before the bounds can outgrow it.
static void add_bit_set(Solver *solver, Variable *x) {
    size_t count = (size_t)(x->high - x->low) / 64 + 1;
    uint64_t *words = count == 1 ? &x->only_word : in_arena(solver, count, sizeof(uint64_t));
    SET_TRAILED(solver, x->words, memset(words, 0xFF, count * sizeof(uint64_t)));
    x->origin = x->low;
}

// The range lies strictly between the bounds.
static void make_hole(Solver *solver, Variable *x, int64_t low, int64_t high) {
    if (!x->words && !x->gaps && x->high - x->low < WIDEST_BIT_SET) add_bit_set(solver, x);
    int64_t removed = count_values(x, low, high);
    if (removed == 0) return;
    if (x->words) {
        int64_t first = low - x->origin, last = high - x->origin;
        for (int64_t i = first >> 6; i <= last >> 6; i++) {
            SET_TRAILED(solver, x->words[i], x->words[i] & ~part_of_word(i, first, last));
        }
    } else {
        while ((low = skip_holes_up(x, low)) <= high) {
            const Gap *next = gap_from(x, low);
            add_gap(solver, x, low, next ? Py_MIN(next->low - 1, high) : high);
        }
    }
    change(solver, x, x->low, x->high, x->size - removed);
}

void remove_present(Solver *solver, Variable *x, int64_t value) {
    if (value == x->low) {
        raise_low(solver, x, value + 1);
    } else if (value == x->high) {
        lower_high(solver, x, value - 1);
    } else if (x->words) {
        uint64_t *word = &x->words[(value - x->origin) >> 6];
        SET_TRAILED(solver, *word, *word & ~((uint64_t)1 << ((value - x->origin) & 63)));
        change(solver, x, x->low, x->high, x->size - 1);
    } else {
        make_hole(solver, x, value, value);
    }
}

void remove_range(Solver *solver, Variable *x, Wide low, Wide high) {
    if (high < x->low || low > x->high || low > high) return;
    if (low <= x->low) {
        set_low(solver, x, high + 1);
    } else if (high >= x->high) {
        set_high(solver, x, low - 1);
    } else {
        make_hole(solver, x, (int64_t)low, (int64_t)high);
    }
}

void remove_window(Solver *solver, Variable *x, int64_t base, uint64_t removed) {
    uint64_t present = window(x, base), kept = present & ~removed;
    removed &= present;
    while (removed && !has_failed(solver)) {
        int first = __builtin_ctzll(removed);
        uint64_t later = kept & ALL_BITS << first;
        uint64_t run = later ? removed & ((later & -later) - 1) : removed;
        if (run & (run - 1)) {
            remove_range(solver, x, base + first, base + 63 - __builtin_clzll(run));
        } else {
            remove_present(solver, x, base + first);
        }
        removed &= ~run;
    }
}

void keep_intervals(Solver *solver, Variable *x, const Interval *intervals, size_t count) {
    if (count == 0) {
        wipe_out(solver);
        return;
    }
    int64_t reached = intervals[0].low, last = reached;
    for (size_t i = 0; i < count; i++) last = Py_MAX(last, intervals[i].high);
    set_bounds(solver, x, reached, last);
    for (size_t i = 0; i < count; i++) {
        if (intervals[i].low > reached + 1) {
            remove_range(solver, x, reached + 1, intervals[i].low - 1);
        }
        reached = Py_MAX(reached, intervals[i].high);
    }
}

void exclude_intervals(Solver *solver, Variable *x, const Interval *intervals, size_t count) {
    for (size_t i = 0; i < count; i++) remove_range(solver, x, intervals[i].low, intervals[i].high);
}

int compare_first_words(const void *a, const void *b) {
    int64_t first = *(const int64_t *)a, second = *(const int64_t *)b;
    return (first > second) - (first < second);
}

void keep_values(Solver *solver, Variable *x, int64_t *values, size_t count) {
    work_until_poll -= (intptr_t)count;
    if (count == 0) {
        wipe_out(solver);
    } else if (x->high - x->low < WIDEST_BIT_SET) {
        uint64_t kept[WIDEST_BIT_SET / 64];
        int64_t base = x->low, last = x->high - base;
        memset(kept, 0, (size_t)(last / 64 + 1) * sizeof(uint64_t));
        for (size_t i = 0; i < count; i++) {
            uint64_t place = (uint64_t)values[i] - (uint64_t)base;
            if (place <= (uint64_t)last) kept[place >> 6] |= (uint64_t)1 << (place & 63);
        }
        for (int64_t i = 0; i <= last / 64; i++) remove_window(solver, x, base + 64 * i, ~kept[i]);
    } else {
        qsort(values, count, sizeof(int64_t), compare_first_words);
        set_bounds(solver, x, values[0], values[count - 1]);
        for (size_t i = 1; i < count; i++) {
            remove_range(solver, x, values[i - 1] + 1, values[i] - 1);
        }
    }
}
