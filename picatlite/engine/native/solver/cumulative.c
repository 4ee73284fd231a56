// Tasks that share a resource: `cumulative`, and `no_overlap` for two that cannot run together.
#include "solver/propagators.h"

typedef struct {
    Wide latest_start, earliest_end;
    int64_t duration, use;
    size_t number;
} Task;

// At first the change in height at a time, and then the height from that time to the next step's.
typedef struct {
    int64_t time;
    Wide height;
} Step;

// Returns the number of steps that are left when those at one time are merged.
static size_t build_profile(Step *steps, size_t count) {
    qsort(steps, count, sizeof(Step), compare_first_words);
    size_t merged = 0;
    Wide height = 0;
    for (size_t i = 0; i < count; i++) {
        height += steps[i].height;
        if (i + 1 < count && steps[i + 1].time == steps[i].time) continue;
        steps[merged++] = (Step){steps[i].time, height};
    }
    return merged;
}

// Its variables are the starts, the durations, the uses of the resource, and the limit.
static void propagate_cumulative(Solver *solver, Propagator *self) {
    size_t count = self->count / 3, task_count = 0, step_count = 0;
    Variable **starts = self->variables, **durations = starts + count, **uses = durations + count;
    Variable *limit = uses[count];
    Task *tasks = reserved(&solver->workspace, count, sizeof(Task) + 2 * sizeof(Step));
    Step *steps = (Step *)(tasks + count);
    for (size_t i = 0; i < count; i++) {
        int64_t duration = durations[i]->low;
        Task task = {upper(starts[i]), lower(starts[i]) + duration, duration, uses[i]->low, i};
        if (duration == 0) continue;
        tasks[task_count++] = task;
        if (task.latest_start >= task.earliest_end || task.use == 0) continue;
        steps[step_count++] = (Step){(int64_t)task.latest_start, task.use};
        steps[step_count++] = (Step){(int64_t)task.earliest_end, -task.use};
    }
    step_count = build_profile(steps, step_count);
    for (size_t i = 0; i < task_count; i++) set_low(solver, limit, tasks[i].use);
    for (size_t i = 0; i < step_count; i++) set_low(solver, limit, steps[i].height);
    Wide most = upper(limit);
    for (const Task *task = tasks; task < tasks + task_count && !has_failed(solver); task++) {
        Variable *start = starts[task->number];
        set_high(solver, uses[task->number], most);
        if (is_fixed(start)) continue;
        work_until_poll -= (intptr_t)count;
        Wide room = most - task->use, lead = task->duration - 1;
        for (const Step *step = steps; step + 1 < steps + step_count; step++) {
            if (step->height <= room) continue;
            if (task->latest_start <= step->time && step->time < task->earliest_end) continue;
            remove_range(solver, start, step->time - lead, step[1].time - 1);
        }
        for (const Task *other = tasks; other < tasks + task_count; other++) {
            if (other->use <= room || other == task) continue;
            remove_range(solver, start, other->latest_start - lead, other->earliest_end - 1);
        }
    }
}

void post_cumulative(Solver *solver, Variable **xs, size_t count) {
    static const Kind kind = {propagate_cumulative, .is_deferred = true, .is_weak = true};
    for (size_t i = count / 3; i < count; i++) set_low(solver, xs[i], 0);
    post_plain(solver, &kind, xs, count, ON_BOUNDS);
}

static void propagate_no_overlap(Solver *solver, Propagator *self) {
    Variable *x = self->variables[0], *x_length = self->variables[1];
    Variable *y = self->variables[2], *y_length = self->variables[3];
    if (!is_fixed(x_length) || !is_fixed(y_length)) return;
    remove_range(solver, y, upper(x) - y_length->low + 1, lower(x) + x_length->low - 1);
    remove_range(solver, x, upper(y) - x_length->low + 1, lower(y) + y_length->low - 1);
}

void post_no_overlap(Solver *solver, Variable **xs, size_t count) {
    static const Kind kind = {propagate_no_overlap, .neighbours = counts_nothing};
    post_plain(solver, &kind, xs, count, ON_BOUNDS);
}

void post_far_apart(Solver *solver, Variable **xs, size_t Py_UNUSED(count)) {
    static const Kind kind = {.propagate = propagate_no_overlap};
    post_plain(solver, &kind, (Variable *[]){xs[0], xs[2], xs[1], xs[2]}, 4, ON_BOUNDS);
}
