// Depth-first search: the twin of engine/solver/labelling.py.
#include "solver/propagators.h"

typedef enum { UP, DOWN, UPDOWN, SPLIT, REVERSE_SPLIT, RANDOM_VALUE } ValueOrder;

// A choice point. When values are enumerated, they come in turn from a rising and a falling run.
// Otherwise there are two branches about `rising`.
typedef struct {
    size_t height, start;
    Variable *x;
    int64_t rising, falling;
    bool has_begun, is_turn_to_fall, has_ended;
} Choice;

struct Search {
    PyObject_HEAD
    Solver *solver;
    Variable **variables;
    size_t count, start; // those before `start` are fixed
    Variable *x;         // the one being labelled
    ValueOrder order;
    bool by_size, by_size_first, by_low, by_high, at_random, only_chooses;
    enum { TO_DESCEND, TO_BACKTRACK, FINISHED } next;
    Scratch choices;
    size_t depth, height; // the latter is the trail's when the last item was given
};

// Returns -1 with an exception set.
static int64_t random_below(const Solver *solver, int64_t limit) {
    if (solver->random == NULL || solver->random == Py_None) return 0;
    PyObject *result = PyObject_CallNoArgs(solver->random);
    int64_t number = 0;
    bool is_read = result && read_clamped(result, &number);
    Py_XDECREF(result);
    return is_read ? llabs(number) % limit : -1;
}

INLINE bool is_preferred(const Search *search, const Variable *x, const Variable *best) {
    int64_t key = search->by_low ? x->low : -x->high;
    int64_t best_key = search->by_low ? best->low : -best->high;
    bool goes_by_size = search->by_size_first ? x->size != best->size : key == best_key;
    return goes_by_size ? x->size < best->size : key < best_key;
}

// The variable at `start` is unfixed. Returns NULL with an exception set.
static Variable *select_variable(const Search *search) {
    Variable **first = search->variables + search->start, **end = search->variables + search->count;
    Variable *best = *first;
    if (search->by_low || search->by_high) {
        for (Variable **x = first; x < end; x++) {
            if (!is_fixed(*x) && is_preferred(search, *x, best)) best = *x;
        }
    } else if (search->by_size) {
        for (Variable **x = first; x < end && best->size > 2; x++) {
            if (!is_fixed(*x) && (*x)->size < best->size) best = *x;
        }
    } else if (search->at_random) {
        int64_t unfixed = 1;
        for (Variable **x = first + 1; x < end; x++) unfixed += !is_fixed(*x);
        int64_t place = random_below(search->solver, unfixed);
        if (place < 0) return NULL;
        for (Variable **x = first; place >= 0; x++) place -= !is_fixed(best = *x);
    } else {
        return best;
    }
    work_until_poll -= (end - first) / 4;
    return best;
}

static bool open_choice(Search *search) {
    Variable *x = search->x;
    ValueOrder order = search->order;
    int64_t rising = x->low;
    if (order == SPLIT || order == REVERSE_SPLIT) {
        rising += (x->high - x->low) / 2;
    } else if (order == RANDOM_VALUE) {
        int64_t offset = random_below(search->solver, x->high - x->low + 1);
        if (offset < 0) return false;
        rising = value_from(x, x->low + offset);
    } else if (order != UP) {
        rising = order == DOWN || x->size == 2 ? x->high + 1 : (x->low + x->high) / 2;
    }
    Choice *choices = reserved(&search->choices, search->depth + 1, sizeof(Choice));
    choices[search->depth++] =
        (Choice){search->solver->height, search->start, x, rising, .falling = rising - 1};
    return true;
}

static void take_branch(Solver *solver, Choice *choice, ValueOrder order) {
    Variable *x = choice->x;
    choice->has_ended = choice->has_begun;
    if (order == RANDOM_VALUE) {
        (choice->has_begun ? remove_present : label_with)(solver, x, choice->rising);
    } else if (order == SPLIT || order == REVERSE_SPLIT) {
        if (choice->has_begun == (order == SPLIT)) {
            raise_low(solver, x, choice->rising + 1);
        } else {
            lower_high(solver, x, choice->rising);
        }
    } else {
        bool falls =
            choice->rising > x->high || (choice->is_turn_to_fall && choice->falling >= x->low);
        int64_t value = falls ? value_up_to(x, choice->falling) : value_from(x, choice->rising);
        *(falls ? &choice->falling : &choice->rising) = falls ? value - 1 : value + 1;
        choice->is_turn_to_fall = !falls;
        choice->has_ended = choice->rising > x->high && choice->falling < x->low;
        label_with(solver, x, value);
    }
    solver->nodes++;
    solver->failures += choice->has_begun;
    choice->has_begun = true;
}

static SearchStatus advance(Search *search, bool is_consistent) {
    Solver *solver = search->solver;
    for (;;) {
        if (is_consistent) {
            while (search->start < search->count && is_fixed(search->variables[search->start])) {
                search->start++;
            }
            if (search->x == NULL || is_fixed(search->x)) {
                if (search->start == search->count) return SEARCH_SOLVED;
                if (!(search->x = select_variable(search))) return SEARCH_RAISED;
            }
            if (search->only_chooses) return SEARCH_CHOSEN;
            if (!open_choice(search)) return SEARCH_RAISED;
        }
        if (search->depth == 0) return SEARCH_EXHAUSTED;
        Choice *choice = (Choice *)search->choices.start + search->depth - 1;
        search->x = choice->x, search->start = choice->start;
        if (!is_consistent) solver_undo(solver, choice->height);
        begin_change(solver);
        take_branch(solver, choice, search->order);
        search->depth -= choice->has_ended;
        Outcome outcome = run_to_fixed_point(solver);
        if (outcome == RAISED) return SEARCH_RAISED;
        if (solver->changes) return SEARCH_INTERRUPTED;
        is_consistent = outcome == SUCCEEDED;
    }
}

SearchStatus search_step(Search *search) {
    if (search->next == FINISHED) return SEARCH_EXHAUSTED;
    bool descends = search->next == TO_DESCEND;
    search->next = FINISHED; // as it stays after an exception
    if (search->solver->height < search->height) {
        PyErr_SetString(PyExc_RuntimeError, "the solver was undone beneath a search");
        return SEARCH_RAISED;
    }
    SearchStatus status = advance(search, descends);
    if (status < SEARCH_EXHAUSTED) search->next = TO_BACKTRACK;
    search->height = search->solver->height;
    return status;
}

PyObject *search_item(Search *search, SearchStatus status) {
    if (status >= SEARCH_EXHAUSTED) return NULL;
    if (status == SEARCH_SOLVED) return Py_BuildValue("ii()", status, 0);
    Variable **xs = search->variables, *left_out = status == SEARCH_CHOSEN ? search->x : NULL;
    Py_ssize_t count = 0;
    for (size_t i = search->start; i < search->count; i++) count += xs[i] != left_out;
    PyObject *remaining = allocated(PyTuple_New(count));
    for (size_t i = search->count; i-- > search->start;) {
        if (xs[i] != left_out) tuple_items(remaining)[--count] = boxed_number(xs[i]->number);
    }
    return Py_BuildValue("iIN", status, search->x->number, remaining);
}

static PyObject *next_item(PyObject *self, PyObject *Py_UNUSED(unused)) {
    return search_item((Search *)self, search_step((Search *)self));
}

static PyObject *search_next(PyObject *self) { return guarded(next_item, self, NULL); }

static int search_traverse(PyObject *self, visitproc visit, void *arg) {
    Py_VISIT(((Search *)self)->solver);
    return 0;
}

static void search_dealloc(PyObject *self) {
    Search *search = (Search *)self;
    PyObject_GC_UnTrack(self);
    PyMem_Free(search->variables);
    PyMem_Free(search->choices.start);
    Py_XDECREF(search->solver);
    Py_TYPE(self)->tp_free(self);
}

PyTypeObject labelling_type = {
    PyVarObject_HEAD_INIT(NULL, 0).tp_name = "picatlite.engine.native._machine.Search",
    .tp_basicsize = sizeof(Search),
    .tp_flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC,
    .tp_traverse = search_traverse,
    .tp_dealloc = search_dealloc,
    .tp_iter = PyObject_SelfIter,
    .tp_iternext = search_next,
};

typedef struct {
    int64_t rank;
    Variable *x;
} Ranked;

// Of two with the same rank, the newer comes first.
static int compare_ranked(const void *a, const void *b) {
    int order = compare_first_words(a, b);
    return order ? order
                 : compare_first_words(&((const Ranked *)b)->x->age, &((const Ranked *)a)->x->age);
}

static bool is_word(PyObject *option, const char *word) {
    return PyUnicode_Check(option) && PyUnicode_CompareWithASCIIString(option, word) == 0;
}

static void reorder(Search *search, PyObject *option) {
    bool by_degree = is_word(option, "degree") || is_word(option, "ffd");
    bool by_constraints = is_word(option, "constr") || is_word(option, "ffc");
    bool is_backward = is_word(option, "backward");
    if (!by_degree && !by_constraints && !is_backward && !is_word(option, "inout")) return;
    Solver *solver = search->solver;
    int64_t count = (int64_t)search->count;
    Ranked *ranked = reserved(&solver->workspace, search->count, sizeof(Ranked));
    for (int64_t i = 0; i < count; i++) {
        Variable *x = search->variables[i];
        ranked[i] = (Ranked){is_backward ? -i : llabs(4 * (i - count / 2) + 3), x};
        if (by_degree) ranked[i].rank = -degree_of(solver, x);
        if (by_constraints) ranked[i].rank = -constraint_count(solver, x);
    }
    qsort(ranked, search->count, sizeof(Ranked), compare_ranked);
    for (int64_t i = 0; i < count; i++) search->variables[i] = ranked[i].x;
}

static void read_option(Search *search, PyObject *option) {
    static const char *const orders[] = {"",      "down",          "updown",
                                         "split", "reverse_split", "rand_val"};
    bool is_random = is_word(option, "rand");
    for (ValueOrder order = DOWN; order <= RANDOM_VALUE && search->order == UP; order++) {
        if (is_word(option, orders[order]) || (order == RANDOM_VALUE && is_random)) {
            search->order = order;
        }
    }
    search->by_size_first |= is_word(option, "ff");
    search->by_size |= is_word(option, "ff") || is_word(option, "ffc") || is_word(option, "ffd");
    search->by_low |= is_word(option, "min");
    search->by_high |= is_word(option, "max");
    search->at_random |= is_random || is_word(option, "rand_var");
    search->only_chooses |= is_word(option, "choose");
}

PyObject *new_search(Solver *solver, Variable **xs, size_t count, PyObject *options,
                     Variable *first) {
    Search *search = (Search *)allocated(labelling_type.tp_alloc(&labelling_type, 0));
    search->solver = (Solver *)Py_NewRef(solver);
    search->variables = allocate(count + 1, sizeof(Variable *));
    for (size_t i = 0; i < count; i++) search->variables[i] = xs[i];
    search->count = count, search->x = first, search->height = solver->height;
    PyObject **words = tuple_items(options), **end = words + PyTuple_GET_SIZE(options);
    bool is_resumed = false;
    for (PyObject **word = words; word < end; word++) {
        read_option(search, *word);
        is_resumed |= is_word(*word, "resumed");
    }
    for (PyObject **word = words; word < end && !is_resumed; word++) reorder(search, *word);
    return (PyObject *)search;
}
