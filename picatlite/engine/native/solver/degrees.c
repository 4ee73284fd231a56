// How constrained a variable is: the twin of engine/solver/degrees.py, which explains the counts.
#include "solver/propagators.h"

typedef struct {
    Propagator *propagator;
    Variable *owner;
} Attachment;

static int newest_first(const void *a, const void *b) {
    const Attachment *first = a, *second = b;
    int order = compare_first_words(&second->propagator->age, &first->propagator->age);
    return order ? order
                 : (first->owner->number > second->owner->number) -
                       (first->owner->number < second->owner->number);
}

// Marks `x` and the variables that are unified with it. Lists their propagators in the solver's
// `arguments`, and returns how many there are.
static size_t list_attached(Solver *solver, Variable *x) {
    Variable **unread = reserved(&solver->terms, 1, sizeof(Variable *));
    Attachment *all = reserved(&solver->arguments, 1, sizeof(Attachment));
    size_t count = 0, unread_count = !is_fixed(x), distinct = 0;
    (unread[0] = x)->mark = ++solver->mark;
    while (unread_count) {
        Variable *y = unread[--unread_count];
        for (size_t event = 0; event < EVENT_COUNT; event++) {
            for (const Subscription *woken = y->woken[event]; woken; woken = woken->next) {
                Propagator *propagator = woken->propagator;
                if (!propagator->kind->is_unification) {
                    all = reserved(&solver->arguments, count + 1, sizeof(Attachment));
                    all[count++] = (Attachment){propagator, y};
                    continue;
                }
                Variable *other = propagator->variables[propagator->variables[0] == y];
                if (other->mark == solver->mark) continue;
                unread = reserved(&solver->terms, unread_count + 1, sizeof(Variable *));
                (unread[unread_count++] = other)->mark = solver->mark;
            }
        }
    }
    work_until_poll -= (intptr_t)count;
    qsort(all, count, sizeof(Attachment), newest_first);
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || newest_first(&all[i], &all[distinct - 1])) all[distinct++] = all[i];
    }
    return distinct;
}

static void see_pool(Solver *solver, const Attachment *all, size_t count) {
    Variable *partner = NULL;
    for (const Attachment *next = all; next < all + count; next++) {
        const Propagator *propagator = next->propagator;
        if (!propagator->kind->is_pooled || propagator->kind->neighbours) continue;
        if (partner) partner->mark = solver->mark;
        partner = propagator->variables[propagator->variables[0] == next->owner];
    }
    if (partner) see(solver, partner);
}

int64_t degree_of(Solver *solver, Variable *x) {
    size_t count = list_attached(solver, x), pool_end = count;
    const Attachment *all = solver->arguments.start;
    while (pool_end && !all[pool_end - 1].propagator->kind->is_pooled) pool_end--;
    int64_t hidden = 0;
    solver->seen_count = 0;
    for (size_t i = 0; i < count; i++) {
        Propagator *propagator = all[i].propagator;
        const Kind *kind = propagator->kind;
        if (i + 1 == pool_end) see_pool(solver, all, pool_end);
        if (kind->neighbours) {
            hidden += kind->neighbours(solver, propagator, all[i].owner);
        } else if (!kind->is_pooled) {
            see_all(solver, propagator->variables, propagator->count);
        }
        for (size_t j = 0; kind->is_listed && j < propagator->count; j++) {
            propagator->variables[j]->mark = solver->mark;
        }
    }
    return hidden + (int64_t)solver->seen_count;
}

int64_t constraint_count(Solver *solver, Variable *x) {
    size_t count = list_attached(solver, x);
    const Attachment *all = solver->arguments.start;
    int64_t total = 0;
    bool has_pool = false;
    for (const Attachment *next = all; next < all + count; next++) {
        Propagator *propagator = next->propagator;
        const Kind *kind = propagator->kind;
        bool is_waiting = kind->is_weak;
        for (size_t i = 0; i < propagator->count && !is_waiting; i++) {
            is_waiting =
                propagator->variables[i] != next->owner && !is_fixed(propagator->variables[i]);
        }
        if (!is_waiting) continue;
        has_pool |= kind->is_pooled;
        total += kind->weight ? kind->weight(solver, propagator, next->owner) : 1;
    }
    return total + has_pool;
}

uint64_t newest_age(Solver *solver, Variable *x) {
    list_attached(solver, x);
    return ((const Attachment *)solver->arguments.start)->propagator->age;
}
