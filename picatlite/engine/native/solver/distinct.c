// `all_different`, and what builds on it: `all_distinct` and `circuit`.
#include "solver/propagators.h"

// Its variables are the whole group, which it shares with the others of the constraint.
typedef struct {
    Propagator base;
    Variable *x;
} OutOf;

static void propagate_out_of(Solver *solver, Propagator *self) {
    const Variable *x = ((OutOf *)self)->x;
    if (!is_fixed(x)) return;
    int64_t value = x->low;
    work_until_poll -= self->count;
    for (Variable **y = self->variables, **end = y + self->count; y < end; y++) {
        if (!has_value(*y, value) || *y == x) continue;
        remove_present(solver, *y, value);
        if (has_failed(solver)) return;
    }
}

static int64_t ends_of_group(Solver *solver, Propagator *self, Variable *Py_UNUSED(x)) {
    see(solver, self->variables[0]);
    see(solver, self->variables[self->count - 1]);
    return 0;
}

void post_all_different(Solver *solver, Variable **xs, size_t count) {
    static const Kind kind = {propagate_out_of, ends_of_group, .is_listed = true};
    Variable **group = in_arena(solver, count, sizeof(Variable *));
    int64_t *values = reserved(&solver->workspace, count, sizeof(int64_t));
    size_t group_size = 0, value_count = 0;
    solver->mark++;
    for (size_t i = 0; i < count; i++) {
        if (xs[i]->mark == solver->mark) wipe_out(solver);
        xs[i]->mark = solver->mark;
        if (is_fixed(xs[i])) {
            values[value_count++] = xs[i]->low;
        } else {
            group[group_size++] = xs[i];
        }
    }
    qsort(values, value_count, sizeof(int64_t), compare_first_words);
    for (size_t i = 1; i < value_count; i++) {
        if (values[i] == values[i - 1]) wipe_out(solver);
    }
    for (size_t i = 0; i < group_size; i++) {
        OutOf *self = new_propagator(solver, sizeof *self, &kind, NULL, 0);
        self->x = group[i];
        self->base.variables = group, self->base.count = (uint32_t)group_size;
        subscribe(solver, &self->base, group[i], ON_FIX);
        for (size_t j = 0; j < value_count; j++) remove_value(solver, group[i], values[j]);
    }
}

// A domain as it is during one run, with its first 64 values as a window.
typedef struct {
    Variable *x;
    uint64_t bits;
} Glimpse;

static size_t glimpse_unfixed(Solver *solver, const Propagator *self) {
    Glimpse *glimpses = reserved(&solver->workspace, self->count, sizeof(Glimpse));
    size_t count = 0;
    for (size_t i = 0; i < self->count; i++) {
        Variable *x = self->variables[i];
        if (!is_fixed(x)) glimpses[count++] = (Glimpse){x, window(x, x->low)};
    }
    return count;
}

INLINE bool is_subset(const Glimpse *part, const Glimpse *whole) {
    const Variable *x = part->x, *y = whole->x;
    if (x->size > y->size || x->low < y->low || x->high > y->high) return false;
    if (y->high - y->low < 64) return (part->bits << (x->low - y->low) & ~whole->bits) == 0;
    for (int64_t base = x->low; base <= x->high; base = value_from(x, base + 64)) {
        if (window(x, base) & ~window(y, base)) return false;
    }
    return true;
}

// It stops at the first set that prunes anything, by which it has woken itself.
static void propagate_hall_sets(Solver *solver, Propagator *self) {
    size_t count = glimpse_unfixed(solver, self);
    const Glimpse *all = solver->workspace.start, *end = all + count;
    for (const Glimpse *set = all; set < end && !solver->first_changed; set++) {
        const Variable *x = set->x;
        if (x->size >= (int64_t)count) continue;
        int64_t inside = 0;
        for (const Glimpse *other = all; other < end; other++) inside += is_subset(other, set);
        work_until_poll -= (intptr_t)count;
        if (inside > x->size) wipe_out(solver);
        if (has_failed(solver)) return;
        for (const Glimpse *other = all; inside == x->size && other < end; other++) {
            if (is_subset(other, set)) continue;
            for (int64_t base = x->low; base <= x->high; base = value_from(x, base + 64)) {
                remove_window(solver, other->x, base, window(x, base));
            }
        }
    }
}

static void propagate_permutation(Solver *solver, Propagator *self) {
    Variable **xs = self->variables;
    int64_t base = LARGEST_VALUE, spare = 0;
    size_t word_count = self->count / 64 + 1;
    for (size_t i = 0; i < self->count; i++) base = Py_MIN(base, xs[i]->low);
    uint64_t *taken_once = reserved(&solver->workspace, word_count, sizeof(uint64_t));
    work_until_poll -= (intptr_t)(word_count * self->count);
    for (size_t word = 0; word < word_count; word++) {
        uint64_t once = 0, twice = 0;
        for (size_t i = 0; i < self->count; i++) {
            uint64_t bits = is_fixed(xs[i]) ? 0 : window(xs[i], base + 64 * (int64_t)word);
            twice |= once & bits;
            once |= bits;
            spare -= word == 0 && !is_fixed(xs[i]);
        }
        taken_once[word] = once & ~twice;
        spare += __builtin_popcountll(once);
    }
    if (spare < 0) wipe_out(solver);
    for (size_t word = 0; word < word_count; word++, base += 64) {
        for (size_t i = 0; taken_once[word] && i < self->count; i++) {
            uint64_t bits = window(xs[i], base) & taken_once[word];
            if (bits == 0) continue;
            fix_to(solver, xs[i], base + __builtin_ctzll(bits));
            taken_once[word] &= ~(bits & -bits);
        }
        if (taken_once[word]) wipe_out(solver); // its only taker has had to take another value
    }
}

static int64_t neighbours_in_permutation(Solver *Py_UNUSED(solver), Propagator *self,
                                         Variable *Py_UNUSED(x)) {
    int64_t unfixed = 0;
    for (size_t i = 0; i < self->count; i++) unfixed += !is_fixed(self->variables[i]);
    return unfixed - 1;
}

static void post_distinct(Solver *solver, Variable **xs, size_t count, bool is_permutation) {
    static const Kind permutation = {propagate_permutation, neighbours_in_permutation,
                                     .is_deferred = true};
    static const Kind hall_sets = {propagate_hall_sets, counts_nothing, counts_nothing,
                                   .is_deferred = true};
    post_all_different(solver, xs, count);
    if (is_permutation) post_plain(solver, &permutation, xs, count, ON_DOMAIN);
    post_plain(solver, &hall_sets, xs, count, ON_DOMAIN);
}

void post_all_distinct(Solver *solver, Variable **xs, size_t count) {
    int64_t low = LARGEST_VALUE, high = -LARGEST_VALUE;
    for (size_t i = 0; i < count; i++) {
        low = Py_MIN(low, xs[i]->low), high = Py_MAX(high, xs[i]->high);
    }
    post_distinct(solver, xs, count, high - low + 1 == (int64_t)count);
}

static void propagate_no_short_cycle(Solver *solver, Propagator *self) {
    size_t count = self->count, start_count = count, visited = 0;
    // By node, from 0: the fixed successor or `count`, and whether it is a fixed successor.
    size_t *following = reserved(&solver->workspace, 2 * count, sizeof(size_t));
    size_t *is_entered = memset(following + count, 0, count * sizeof(size_t));
    for (size_t node = 0; node < count; node++) {
        const Variable *x = self->variables[node];
        following[node] = is_fixed(x) ? (size_t)x->low - 1 : count;
        if (!is_fixed(x)) continue;
        if (is_entered[following[node]]++) wipe_out(solver);
        start_count--;
    }
    if (has_failed(solver)) return;
    if (start_count == 0) is_entered[0] = false;
    for (size_t start = 0; start < count; start++) {
        if (is_entered[start]) continue;
        size_t end = start, length = 1;
        for (; following[end] != count && following[end] != start; length++) end = following[end];
        visited += length;
        if (length < count) remove_value(solver, self->variables[end], (int64_t)start + 1);
    }
    if (visited < count) wipe_out(solver);
}

void post_circuit(Solver *solver, Variable **xs, size_t count) {
    static const Kind kind = {.propagate = propagate_no_short_cycle};
    for (size_t i = 0; i < count; i++) set_bounds(solver, xs[i], 1, (int64_t)count);
    if (count == 0) return;
    post_distinct(solver, xs, count, true);
    post_plain(solver, &kind, xs, count, ON_FIX);
}
