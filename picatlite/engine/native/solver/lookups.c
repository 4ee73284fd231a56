// Constraints that look values up in a list or a table: `element`, `count` and tables.
#include "solver/propagators.h"

typedef struct {
    Propagator base;
    const int64_t *items;
} ConstantElement;

static void propagate_constant_element(Solver *solver, Propagator *self) {
    Variable *index = self->variables[0], *value = self->variables[1];
    int64_t *found = reserved(&solver->workspace, (size_t)index->size, sizeof(int64_t));
    size_t count = 0;
    FOR_EACH_VALUE(place, index) {
        int64_t item = ((ConstantElement *)self)->items[place - 1];
        if (has_value(value, item)) {
            found[count++] = item;
        } else {
            remove_present(solver, index, place);
        }
    }
    if (!is_fixed(value)) keep_values(solver, value, found, count);
}

// Its variables are the index, the items and the value.
static void propagate_element(Solver *solver, Propagator *self) {
    Variable **xs = self->variables, *index = xs[0], *value = xs[self->count - 1];
    if (is_fixed(index)) {
        share_values(solver, xs[index->low], value);
        return;
    }
    FOR_EACH_VALUE(place, index) {
        if (!can_equal(value, 1, 0, xs[place])) remove_present(solver, index, place);
    }
}

static int64_t neighbours_in_element(Solver *solver, Propagator *self, Variable *x) {
    Variable *index = self->variables[0], *value = self->variables[self->count - 1];
    if (x == index) return 2 * index->size;
    see(solver, value);
    if (x != value) return can_equal(value, 1, 0, x);
    see_all(solver, self->variables + 1, self->count - 2);
    return index->size;
}

static int64_t weight_of_element(Solver *Py_UNUSED(solver), Propagator *self, Variable *x) {
    Variable *index = self->variables[0], *value = self->variables[self->count - 1];
    return x == index || x == value ? index->size + (x == index) : can_equal(value, 1, 0, x);
}

void post_element(Solver *solver, Variable **xs, size_t count) {
    static const Kind constant_kind = {.propagate = propagate_constant_element};
    static const Kind kind = {propagate_element, neighbours_in_element,
                              .weight = weight_of_element};
    Variable *index = xs[0], *value = xs[count - 1];
    set_bounds(solver, index, 1, (int64_t)count - 2);
    if (has_failed(solver)) return;
    Wide low = NO_BOUND, high = -NO_BOUND;
    FOR_EACH_VALUE(i, index) low = lesser(low, lower(xs[i])), high = greater(high, upper(xs[i]));
    set_bounds(solver, value, low, high);
    bool is_constant = true;
    FOR_EACH_VALUE(place, index) is_constant &= is_fixed(xs[place]);
    if (!is_constant) {
        post_plain(solver, &kind, xs, count, ON_DOMAIN);
        return;
    }
    int64_t *items = in_arena(solver, count - 2, sizeof(int64_t));
    for (size_t i = 0; i < count - 2; i++) items[i] = xs[i + 1]->low;
    Variable *ends[] = {index, value};
    ConstantElement *self = new_propagator(solver, sizeof *self, &constant_kind, ends, 2);
    self->items = items;
    subscribe_all(solver, &self->base, ON_DOMAIN);
}

// Its variables are the value, the list and the total. The first `undecided` of `xs`, a copy of the
// list, may or may not equal the value.
typedef struct {
    Propagator base;
    Variable **xs;
    size_t undecided;
    int64_t equal;
} Count;

static void sort_out(Solver *solver, Count *self, const Variable *value) {
    size_t undecided = self->undecided;
    int64_t equal = self->equal;
    bool is_known = is_fixed(value);
    for (size_t i = undecided; i-- > 0;) {
        Variable *x = self->xs[i];
        if (x == value || (is_known && is_fixed(x) && x->low == value->low)) {
            equal++;
        } else if ((is_known && has_value(x, value->low)) || can_equal(value, 1, 0, x)) {
            continue;
        }
        self->xs[i] = self->xs[--undecided];
        self->xs[undecided] = x;
    }
    if (undecided != self->undecided) SET_TRAILED(solver, self->undecided, undecided);
    if (equal != self->equal) SET_TRAILED(solver, self->equal, equal);
}

static void propagate_count(Solver *solver, Propagator *base) {
    Count *self = (Count *)base;
    Variable *value = base->variables[0], *total = base->variables[base->count - 1];
    sort_out(solver, self, value);
    int64_t most = self->equal + (int64_t)self->undecided;
    set_bounds(solver, total, self->equal, most);
    if (total->low > 0 && !is_fixed(value)) {
        Wide low = NO_BOUND, high = -NO_BOUND;
        for (size_t i = 0; i < base->count - 2; i++) {
            low = lesser(low, lower(self->xs[i])), high = greater(high, upper(self->xs[i]));
        }
        set_bounds(solver, value, low, high);
    }
    if (self->undecided == 0) retire(solver, base);
    if (total->low < most && total->high > self->equal) return;
    for (size_t i = 0; i < self->undecided; i++) {
        Variable *x = self->xs[i];
        if (total->low == most) {
            share_values(solver, x, value);
        } else if (is_fixed(value)) {
            remove_value(solver, x, value->low);
        } else if (is_fixed(x)) {
            remove_value(solver, value, x->low);
        }
    }
}

static int64_t neighbours_in_count(Solver *solver, Propagator *self, Variable *x) {
    Variable *value = self->variables[0], *total = self->variables[self->count - 1];
    if (x != value && x != total) {
        see(solver, value);
        return can_equal(value, 1, 0, x);
    }
    int64_t undecided = 0;
    for (size_t i = 1; i + 1 < self->count; i++) {
        Variable *y = self->variables[i];
        if ((is_fixed(y) && is_fixed(value)) || !can_equal(value, 1, 0, y)) continue;
        undecided++;
        if (x == value) see(solver, y);
    }
    return undecided;
}

void post_count(Solver *solver, Variable **xs, size_t count) {
    static const Kind kind = {propagate_count, .neighbours = neighbours_in_count};
    Count *self = new_propagator(solver, sizeof *self, &kind, xs, count);
    self->undecided = count - 2;
    self->xs = in_arena(solver, count - 2, sizeof(Variable *));
    memcpy(self->xs, xs + 1, (count - 2) * sizeof(Variable *));
    subscribe_all(solver, &self->base, ON_DOMAIN);
}

// The first `row_count` rows can still match.
typedef struct {
    Propagator base;
    const int64_t **rows;
    size_t row_count;
    int64_t *sizes; // of each domain when the rows were last checked against it
} Tuples;

// Returns whether any domain has changed since the last call.
static bool drop_lost_rows(Solver *solver, Tuples *self) {
    size_t count = self->row_count;
    bool has_changed = false;
    for (size_t column = 0; column < self->base.count; column++) {
        const Variable *x = self->base.variables[column];
        if (x->size == self->sizes[column]) continue;
        has_changed = true;
        SET_TRAILED(solver, self->sizes[column], x->size);
        work_until_poll -= (intptr_t)count;
        for (size_t i = count; i-- > 0;) {
            const int64_t *row = self->rows[i];
            if (has_value(x, row[column]) || row[column] == ANY_VALUE) continue;
            self->rows[i] = self->rows[--count];
            self->rows[count] = row;
        }
    }
    if (count != self->row_count) SET_TRAILED(solver, self->row_count, count);
    return has_changed;
}

static void propagate_allowed(Solver *solver, Propagator *base) {
    Tuples *self = (Tuples *)base;
    bool has_changed = drop_lost_rows(solver, self);
    size_t count = self->row_count;
    if (count == 0) wipe_out(solver);
    if (count == 0 || !has_changed) return;
    int64_t *entries = reserved(&solver->workspace, count, sizeof(int64_t));
    for (size_t column = 0; column < base->count; column++) {
        if (is_fixed(base->variables[column])) continue;
        size_t i = 0;
        while (i < count && (entries[i] = self->rows[i][column]) != ANY_VALUE) i++;
        if (i == count) keep_values(solver, base->variables[column], entries, count);
    }
}

static void propagate_forbidden(Solver *solver, Propagator *base) {
    Tuples *self = (Tuples *)base;
    Variable **xs = base->variables;
    drop_lost_rows(solver, self);
    for (size_t i = 0; i < self->row_count; i++) {
        const int64_t *row = self->rows[i];
        size_t unmatched = 0, last = 0;
        for (size_t column = 0; column < base->count && unmatched < 2; column++) {
            bool matches = is_fixed(xs[column]) && xs[column]->low == row[column];
            if (!matches && row[column] != ANY_VALUE) unmatched++, last = column;
        }
        if (unmatched == 0) wipe_out(solver);
        if (unmatched == 1) remove_value(solver, xs[last], row[last]);
    }
}

void post_table(Solver *solver, Variable **xs, size_t count, const int64_t *rows, size_t row_count,
                bool is_allowed) {
    static const Kind kinds[] = {{.propagate = propagate_forbidden},
                                 {.propagate = propagate_allowed}};
    Tuples *self = new_propagator(solver, sizeof *self, &kinds[is_allowed], xs, count);
    self->sizes = memset(in_arena(solver, count, sizeof(int64_t)), 0, count * sizeof(int64_t));
    self->rows = in_arena(solver, row_count, sizeof(int64_t *));
    for (size_t i = 0; i < row_count; i++) self->rows[i] = rows + i * count;
    self->row_count = row_count;
    subscribe_all(solver, &self->base, is_allowed ? ON_DOMAIN : ON_FIX);
}
