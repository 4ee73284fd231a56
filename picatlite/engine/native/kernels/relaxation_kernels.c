// The estimates FF and LM-cut. Their twins, which explain them, are in pddl/relaxation.py.
#include "kernels/kernels.h"
#include <math.h>

// A list of numbers for each index.
typedef struct {
    const int *starts, *items;
} Rows;

#define FOR_EACH(item, rows, index) \
    for (const int *(item) = (rows).items + (rows).starts[index], \
                   *item##_end = (rows).items + (rows).starts[(index) + 1]; \
         (item) < item##_end; (item)++)

typedef struct {
    double value;
    int fact;
} Entry;

typedef struct {
    Rows needs, results, users, makers, rules_of, opposites;
    const int *owners;
    const double *costs, *efforts;
    bool is_whole;
    int state_bits, goal, fact_count, rule_count, owner_count;
    // Room to work in.
    double *values, *costs_left;
    int *best_makers, *dearest_needs, *lacking, *pending, *entries, *cut;
    char *is_marked, *is_used;
    Entry *queue; // a binary heap, which holds each fact at most once
    int *places;  // of the facts in it, from 1; or 0
    int waiting;
} Relaxation;

enum { OWNERS = 12, COSTS, EFFORTS, IS_WHOLE }; // the tables that follow the six pairs of Rows

static void *table_at(PyObject *tables, int place) {
    return PyBytes_AS_STRING(tuple_items(tables)[place]);
}

static int count_in(PyObject *tables, int place, size_t size) {
    return (int)((size_t)PyBytes_GET_SIZE(tuple_items(tables)[place]) / size);
}

static void *carve(char **room, int count, size_t size) {
    *room += (size_t)count * size;
    return *room - (size_t)count * size;
}

// Returns the block of memory to free afterwards.
static void *open_relaxation(Relaxation *task, PyObject *tables) {
    Rows *all[] = {&task->needs,  &task->results,  &task->users,
                   &task->makers, &task->rules_of, &task->opposites};
    for (int i = 0; 2 * i < OWNERS; i++) {
        *all[i] = (Rows){table_at(tables, 2 * i), table_at(tables, 2 * i + 1)};
    }
    task->owners = table_at(tables, OWNERS);
    task->costs = table_at(tables, COSTS);
    task->efforts = table_at(tables, EFFORTS);
    task->is_whole = tuple_items(tables)[IS_WHOLE] == Py_True;
    task->state_bits = count_in(tables, OWNERS - 2, sizeof(int)) - 1;
    task->goal = task->state_bits + 1;
    int facts = task->fact_count = count_in(tables, 4, sizeof(int)) - 1;
    int rules = task->rule_count = count_in(tables, OWNERS, sizeof(int));
    int owners = task->owner_count = count_in(tables, COSTS, sizeof(double));
    int results = task->results.starts[rules];
    size_t bytes = (sizeof(Entry) + sizeof(double) + 3 * sizeof(int) + 1) * (size_t)(facts + 1) +
                   (sizeof(double) + sizeof(int) + 1) * (size_t)owners +
                   sizeof(int) * (2 * (size_t)rules + (size_t)results);
    char *block = reallocate(NULL, bytes, 1), *room = block;
    task->queue = carve(&room, facts + 1, sizeof(Entry));
    task->values = carve(&room, facts, sizeof(double));
    task->costs_left = carve(&room, owners, sizeof(double));
    task->best_makers = carve(&room, facts, sizeof(int));
    task->pending = carve(&room, facts, sizeof(int));
    task->places = memset(carve(&room, facts, sizeof(int)), 0, (size_t)facts * sizeof(int));
    task->dearest_needs = carve(&room, rules, sizeof(int));
    task->lacking = carve(&room, rules, sizeof(int));
    task->entries = carve(&room, results, sizeof(int));
    task->cut = carve(&room, owners, sizeof(int));
    task->is_marked = memset(carve(&room, facts, 1), 0, (size_t)facts);
    task->is_used = memset(carve(&room, owners, 1), 0, (size_t)owners);
    task->waiting = 0;
    return block;
}

INLINE bool comes_before(Entry entry, Entry other) {
    return (entry.value < other.value) | ((entry.value == other.value) & (entry.fact < other.fact));
}

INLINE void put_entry(Relaxation *task, int place, Entry entry) {
    task->queue[place] = entry;
    task->places[entry.fact] = place;
}

// Gives a fact a lower value, and queues it.
INLINE void reach(Relaxation *task, int fact, double value) {
    Entry entry = {value, fact};
    task->values[fact] = value;
    int place = task->places[fact] ? task->places[fact] : ++task->waiting;
    for (; place > 1 && comes_before(entry, task->queue[place / 2]); place /= 2) {
        put_entry(task, place, task->queue[place / 2]);
    }
    put_entry(task, place, entry);
}

INLINE int cheapest_fact(Relaxation *task) {
    Entry *queue = task->queue, last = queue[task->waiting--];
    int fact = queue[1].fact, place = 1;
    for (int child; (child = 2 * place) <= task->waiting; place = child) {
        child += child < task->waiting && comes_before(queue[child + 1], queue[child]);
        if (!comes_before(queue[child], last)) break;
        put_entry(task, place, queue[child]);
    }
    put_entry(task, place, last);
    task->places[fact] = 0;
    return fact;
}

INLINE void explore(Relaxation *task, const uint8_t *state, const double *costs, bool adds_needs) {
    double *values = task->values;
    for (int fact = 0; fact < task->fact_count; fact++) {
        values[fact] = INFINITY;
        task->best_makers[fact] = -1;
    }
    for (int rule = 0; rule < task->rule_count; rule++) {
        task->lacking[rule] = task->needs.starts[rule + 1] - task->needs.starts[rule];
        task->dearest_needs[rule] = -1;
    }
    for (int fact = 0; fact < task->state_bits; fact++) {
        if (state[fact / 8] >> fact % 8 & 1) {
            reach(task, fact, 0);
        } else {
            FOR_EACH(opposite, task->opposites, fact) reach(task, *opposite, 0);
        }
    }
    reach(task, task->state_bits, 0);
    while (task->waiting) {
        int fact = cheapest_fact(task);
        if (adds_needs && fact == task->goal) break;
        FOR_EACH(rule, task->users, fact) {
            if (--task->lacking[*rule]) continue;
            task->dearest_needs[*rule] = fact;
            double after = adds_needs ? 0 : values[fact];
            if (adds_needs) FOR_EACH(need, task->needs, *rule) after += values[*need];
            after += costs[task->owners[*rule]];
            FOR_EACH(result, task->results, *rule) {
                if (after >= values[*result]) continue;
                task->best_makers[*result] = *rule;
                reach(task, *result, after);
            }
        }
    }
    work_until_poll -= task->rule_count + task->fact_count;
}

// The estimates give INFINITY if there is no plan, and NAN after an exception.
static double relaxed_plan_effort(Relaxation *task, const uint8_t *state) {
    explore(task, state, task->efforts, true);
    if (isinf(task->values[task->goal])) return INFINITY;
    double total = 0;
    int count = 0;
    task->pending[count++] = task->goal;
    while (count) {
        int rule = task->best_makers[task->pending[--count]];
        if (rule < 0) continue;
        if (!task->is_used[task->owners[rule]]) total += task->efforts[task->owners[rule]];
        task->is_used[task->owners[rule]] = true;
        FOR_EACH(need, task->needs, rule) {
            if (!task->is_marked[*need]) task->pending[count++] = *need;
            task->is_marked[*need] = true;
        }
    }
    return total;
}

// Returns the number of operators in it.
static int find_cut(Relaxation *task) {
    int *zone = task->pending, zone_size = 0, entry_count = 0, size = 0;
    zone[zone_size++] = task->goal;
    task->is_marked[task->goal] = true;
    for (int i = 0; i < zone_size; i++) {
        FOR_EACH(rule, task->makers, zone[i]) {
            int need = task->dearest_needs[*rule];
            if (need < 0 || task->is_marked[need]) continue;
            if (task->costs_left[task->owners[*rule]] > 0) {
                task->entries[entry_count++] = *rule;
            } else {
                task->is_marked[need] = true;
                zone[zone_size++] = need;
            }
        }
    }
    for (int i = 0; i < entry_count; i++) {
        int rule = task->entries[i], owner = task->owners[rule];
        if (task->is_marked[task->dearest_needs[rule]] || task->is_used[owner]) continue;
        task->is_used[owner] = true;
        task->cut[size++] = owner;
    }
    for (int i = 0; i < zone_size; i++) task->is_marked[zone[i]] = false;
    for (int i = 0; i < size; i++) task->is_used[task->cut[i]] = false;
    work_until_poll -= zone_size + entry_count;
    return size;
}

INLINE void apply_rule(Relaxation *task, int rule) {
    const double *values = task->values;
    int dearest = task->dearest_needs[rule];
    FOR_EACH(need, task->needs, rule) dearest = values[*need] > values[dearest] ? *need : dearest;
    task->dearest_needs[rule] = dearest;
    double after = values[dearest] + task->costs_left[task->owners[rule]];
    FOR_EACH(result, task->results, rule) {
        if (after < values[*result]) reach(task, *result, after);
    }
}

static void lower_values(Relaxation *task, int cut_size) {
    for (int i = 0; i < cut_size; i++) {
        FOR_EACH(rule, task->rules_of, task->cut[i]) {
            if (task->dearest_needs[*rule] >= 0) apply_rule(task, *rule);
        }
    }
    while (task->waiting) {
        int fact = cheapest_fact(task);
        work_until_poll--;
        FOR_EACH(rule, task->users, fact) {
            if (task->dearest_needs[*rule] == fact) apply_rule(task, *rule);
        }
    }
}

static double sum_of_cuts(Relaxation *task, const uint8_t *state) {
    double *costs = task->costs_left;
    memcpy(costs, task->costs, (size_t)task->owner_count * sizeof(double));
    explore(task, state, costs, false);
    double h_max = task->values[task->goal], total = 0;
    while (!isinf(h_max) && task->values[task->goal] > 0) {
        if (is_interrupted()) return NAN;
        int size = find_cut(task);
        double least = INFINITY;
        for (int i = 0; i < size; i++) {
            if (costs[task->cut[i]] < least) least = costs[task->cut[i]];
        }
        total += least;
        for (int i = 0; i < size; i++) costs[task->cut[i]] -= least;
        lower_values(task, size);
    }
    return total > h_max ? total : h_max;
}

// The built-in's context, an `OpenProblem`, gives the tables and the state as bytes.
static Outcome estimate(Core *core, Primitive *primitive, Value state, Value *out, bool is_bound) {
    if (resolve_primitive(core, primitive) == RAISED) return RAISED;
    PyObject *number = new_reference(state);
    PyObject *inputs = PyObject_CallMethod(primitive->context, "kernel_inputs", "O", number);
    release_object(number);
    if (inputs == NULL) return RAISED;
    Relaxation task;
    void *block = open_relaxation(&task, tuple_items(inputs)[0]);
    const uint8_t *bits = table_at(inputs, 1);
    double value = is_bound ? sum_of_cuts(&task, bits) : relaxed_plan_effort(&task, bits);
    PyMem_Free(block);
    Py_DECREF(inputs);
    if (!isfinite(value)) return isnan(value) ? RAISED : FAILED;
    *out = is_bound && !task.is_whole ? value_of(new_real(value)) : small((intptr_t)value);
    return SUCCEEDED;
}

KERNEL(ff) { return estimate(core, primitive, in[0], out, false); }
KERNEL(lm_cut) { return estimate(core, primitive, in[0], out, true); }

const KernelEntry relaxation_kernels[] = {
    {"basic.$ff/1", ff},
    {"basic.$lm_cut/1", lm_cut},
    {NULL, NULL},
};
