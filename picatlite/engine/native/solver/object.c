// The type `Solver`, with the methods of its twin in engine/solver/solver.py.
#include "solver/propagators.h"
#include <structmember.h>

static PyObject *refuse(const char *message) {
    if (!PyErr_Occurred()) PyErr_SetString(PyExc_ValueError, message);
    return NULL;
}

static PyObject *as_truth(Outcome outcome) {
    return outcome == RAISED ? NULL : PyBool_FromLong(outcome == SUCCEEDED);
}

// Returns NULL with an exception set.
static Variable *read_variable(Solver *solver, PyObject *number) {
    Py_ssize_t x = PyLong_AsSsize_t(number);
    if ((size_t)x < solver->variables.count) return numbered(solver, x);
    if (!PyErr_Occurred()) PyErr_SetString(PyExc_IndexError, "the solver has no such variable");
    return NULL;
}

// Adds to the `count` variables that are in the solver's `variable_list`.
static bool gather(Solver *solver, PyObject *const *numbers, size_t length, size_t *count) {
    Variable **xs = reserved(&solver->variable_list, *count + length, sizeof(Variable *));
    for (size_t i = 0; i < length; i++) {
        if (!(xs[(*count)++] = read_variable(solver, numbers[i]))) return false;
    }
    return true;
}

static bool gather_list(Solver *solver, PyObject *list, size_t *count) {
    PyObject *items = PySequence_Fast(list, "a sequence of variables is needed");
    bool is_read =
        items && gather(solver, PySequence_Fast_ITEMS(items), (size_t)Py_SIZE(items), count);
    Py_XDECREF(items);
    return is_read;
}

// A constraint's arguments, with all its variables in one array.
typedef struct {
    PyObject **given;
    Variable **xs;
    size_t count, first_length; // the latter is that of the first list
    bool variant;               // whether it is reified, or a table of allowed rows
} Posting;

static PyObject *post_sum(Solver *solver, const Posting *posting) {
    PyObject *relation_name = posting->given[2];
    static const char *const names[] = {"=", "!=", "<="};
    SumRelation relation = SUM_EQUALS;
    if (!PyUnicode_Check(relation_name)) return refuse("no such relation");
    while (PyUnicode_CompareWithASCIIString(relation_name, names[relation])) {
        if (relation++ == SUM_AT_MOST) return refuse("no such relation");
    }
    int64_t constant;
    if (!read_clamped(posting->given[3], &constant)) return NULL;
    PyObject *coefficients = PySequence_Tuple(posting->given[0]);
    size_t count = posting->first_length;
    Sum sum = {constant, reserved(&solver->terms, count, sizeof(Addend)), count};
    bool is_read = coefficients && (size_t)PyTuple_GET_SIZE(coefficients) == count;
    Wide weight = 0;
    for (size_t i = 0; is_read && i < count; i++) {
        sum.terms[i].x = posting->xs[i];
        is_read = read_clamped(tuple_items(coefficients)[i], &sum.terms[i].a) && sum.terms[i].a;
        weight += llabs(sum.terms[i].a);
    }
    if (is_read && weight <= LARGEST_VALUE && llabs(constant) <= LARGEST_VALUE) {
        post_reified_linear(solver, sum, relation,
                            posting->variant ? posting->xs[count] : &solver->one);
    } else if (is_read) {
        PyObject *rest = allocated(PyTuple_Pack(3, coefficients, relation_name, posting->given[3]));
        post_long_linear(solver, posting->xs, posting->count, posting->variant, rest);
        Py_DECREF(rest);
    }
    Py_XDECREF(coefficients);
    return is_read ? Py_None : refuse("each variable needs a coefficient other than 0");
}

static PyObject *post_membership(Solver *solver, const Posting *posting) {
    Py_ssize_t count = read_intervals(solver, posting->given[1]);
    if (count < 0) return NULL;
    post_reified_domain(solver, posting->xs[0], solver->arguments.start, (size_t)count,
                        posting->xs[1]);
    return Py_None;
}

static PyObject *post_literals(Solver *solver, const Posting *posting) {
    Variable **xs = reserved(&solver->variable_list, posting->count + 1, sizeof(Variable *));
    xs[posting->count] = &solver->one;
    post_clause(solver, xs, posting->count + !posting->variant, posting->first_length);
    return Py_None;
}

static bool read_row(PyObject *row, int64_t *entries, size_t width) {
    PyObject *items = PySequence_Fast(row, "a row is a sequence");
    bool is_read = items && (size_t)Py_SIZE(items) == width;
    for (size_t i = 0; is_read && i < width; i++) {
        PyObject *item = PySequence_Fast_GET_ITEM(items, i);
        entries[i] = ANY_VALUE;
        is_read = item == Py_None || read_clamped(item, &entries[i]);
    }
    Py_XDECREF(items);
    return is_read;
}

static PyObject *post_rows(Solver *solver, const Posting *posting) {
    PyObject *rows = PySequence_Tuple(posting->given[1]);
    if (rows == NULL) return NULL;
    size_t row_count = (size_t)PyTuple_GET_SIZE(rows), width = posting->count, read = 0;
    int64_t *entries = in_arena(solver, row_count, width * sizeof(int64_t));
    while (read < row_count && read_row(tuple_items(rows)[read], entries + read * width, width)) {
        read++;
    }
    Py_DECREF(rows);
    if (read < row_count) return refuse("a row needs an entry for each variable");
    post_table(solver, posting->xs, width, entries, row_count, posting->variant);
    return Py_None;
}

// As KINDS of the twin. A kind whose arguments are not all variables has a function that reads the
// others, which returns a borrowed None, or NULL with an exception set.
static const struct {
    const char *name, *forms;
    Post *post;
    PyObject *(*read_and_post)(Solver *solver, const Posting *posting);
    bool variant;
} kinds[] = {
    {"linear", "-X--", .read_and_post = post_sum},
    {"reified_linear", "-X--x", .read_and_post = post_sum, .variant = true},
    {"reified_domain", "x-x", .read_and_post = post_membership},
    {"clause", "XX", .read_and_post = post_literals},
    {"reified_clause", "XXx", .read_and_post = post_literals, .variant = true},
    {"table_in", "X-", .read_and_post = post_rows, .variant = true},
    {"table_notin", "X-", .read_and_post = post_rows},
    {"equal", "xx", .post = post_equal},
    {"times", "xxx", .post = post_times},
    {"power", "xxx", .post = post_power},
    {"absolute", "xx", .post = post_absolute},
    {"distance", "xxx", .post = post_distance},
    {"quotient", "xxx", .post = post_quotient},
    {"floor_quotient", "xxx", .post = post_floor_quotient},
    {"modulo", "xxx", .post = post_modulo},
    {"at_least_minimum", "Xx", .post = post_at_least_minimum},
    {"minimum", "Xx", .post = post_minimum},
    {"maximum", "Xx", .post = post_maximum},
    {"all_different", "X", .post = post_all_different},
    {"all_distinct", "X", .post = post_all_distinct},
    {"circuit", "X", .post = post_circuit},
    {"element", "xXx", .post = post_element},
    {"count", "xXx", .post = post_count},
    {"no_overlap", "xxxx", .post = post_no_overlap},
    {"far_apart", "xxx", .post = post_far_apart},
    {"cumulative", "XXXx", .post = post_cumulative},
};

// Defines a method whose body runs under `guarded`.
#define METHOD(name) \
    static PyObject *name##_body(Solver *solver, PyObject *argument); \
    static PyObject *name##_typed(PyObject *self, PyObject *argument) { \
        return name##_body((Solver *)self, argument); \
    } \
    static PyObject *name(PyObject *self, PyObject *argument) { \
        return guarded(name##_typed, self, argument); \
    } \
    static PyObject *name##_body(Solver *solver, PyObject *argument UNUSED)

METHOD(post_method) {
    size_t given = (size_t)PyTuple_GET_SIZE(argument), k = 0;
    const char *name = given ? PyUnicode_AsUTF8(tuple_items(argument)[0]) : NULL;
    while (name && k < Py_ARRAY_LENGTH(kinds) && strcmp(kinds[k].name, name) != 0) k++;
    if (!name || k == Py_ARRAY_LENGTH(kinds) || strlen(kinds[k].forms) != given - 1) {
        return refuse("no such kind of constraint");
    }
    Posting posting = {tuple_items(argument) + 1, .variant = kinds[k].variant};
    size_t list_count = 0;
    for (size_t i = 0; i < given - 1; i++) {
        char form = kinds[k].forms[i];
        size_t before = posting.count;
        if (form == 'x' && !gather(solver, &posting.given[i], 1, &posting.count)) return NULL;
        if (form != 'X') continue;
        if (!gather_list(solver, posting.given[i], &posting.count)) return NULL;
        if (list_count++ == 0) posting.first_length = posting.count - before;
        if (kinds[k].post && posting.count - before != posting.first_length) {
            return refuse("the lists differ in length");
        }
    }
    posting.xs = solver->variable_list.start;
    begin_change(solver);
    if (kinds[k].post) {
        kinds[k].post(solver, posting.xs, posting.count);
    } else if (kinds[k].read_and_post(solver, &posting) == NULL) {
        return NULL;
    }
    return as_truth(run_to_fixed_point(solver));
}

static PyObject *narrow_by(Solver *solver, PyObject *arguments, bool keeps) {
    PyObject *number, *pairs;
    if (!PyArg_UnpackTuple(arguments, "restrict", 2, 2, &number, &pairs)) return NULL;
    const Variable *x = read_variable(solver, number);
    Py_ssize_t count = x ? read_intervals(solver, pairs) : -1;
    if (count < 0) return NULL;
    return as_truth((keeps ? solver_restrict : solver_exclude)(
        solver, x->number, solver->arguments.start, (size_t)count));
}

METHOD(restrict_method) { return narrow_by(solver, argument, true); }
METHOD(exclude_method) { return narrow_by(solver, argument, false); }

METHOD(new_variable_method) {
    PyObject *first, *last;
    int64_t low, high;
    if (!PyArg_UnpackTuple(argument, "new_variable", 2, 2, &first, &last) ||
        !read_clamped(first, &low) || !read_clamped(last, &high) || low > high ||
        low < -LARGEST_VALUE || high > LARGEST_VALUE) {
        return refuse("a domain must be non-empty, and within the solver's range");
    }
    return PyLong_FromLongLong(solver_new_variable(solver, low, high));
}

METHOD(intervals_method) {
    const Variable *x = read_variable(solver, argument);
    return x ? domain_as_list(solver, x) : NULL;
}

METHOD(watch_method) {
    Variable *x = read_variable(solver, argument);
    if (x == NULL) return NULL;
    begin_change(solver);
    post_watch(solver, &x, 1);
    return run_to_fixed_point(solver) == RAISED ? NULL : Py_NewRef(Py_None);
}

METHOD(take_fixed_method) {
    size_t count;
    const Value *numbers = solver_take_fixed(solver, &count);
    PyObject *list = allocated(PyList_New((Py_ssize_t)count));
    for (size_t i = 0; i < count; i++) PyList_SET_ITEM(list, i, boxed_number((intptr_t)numbers[i]));
    return list;
}

METHOD(suspended_method) {
    PyObject *ages = allocated(PyDict_New());
    for (int64_t x = 0; ages && x < solver_variable_count(solver); x++) {
        if (constraint_count(solver, numbered(solver, x)) == 0) continue;
        PyObject *number = boxed_number(x);
        PyObject *age = boxed_number((intptr_t)newest_age(solver, numbered(solver, x)));
        if (PyDict_SetItem(ages, number, age) < 0) Py_CLEAR(ages);
        Py_DECREF(number);
        Py_DECREF(age);
    }
    return ages;
}

// Its argument is `(variables, options, first)`.
METHOD(start_search) {
    PyObject **given = tuple_items(argument);
    Variable *first = NULL;
    size_t count = 0;
    if (given[2] != Py_None && !(first = read_variable(solver, given[2]))) return NULL;
    PyObject *options = gather_list(solver, given[0], &count) ? PySequence_Tuple(given[1]) : NULL;
    if (options == NULL) return NULL;
    PyObject *search = new_search(solver, solver->variable_list.start, count, options, first);
    Py_DECREF(options);
    return search;
}

static PyObject *search_method(PyObject *self, PyObject *arguments, PyObject *keywords) {
    static char *names[] = {"variables", "options", "first", NULL};
    PyObject *xs, *options, *first = Py_None;
    if (!PyArg_ParseTupleAndKeywords(arguments, keywords, "OO|O", names, &xs, &options, &first)) {
        return NULL;
    }
    PyObject *all = PyTuple_Pack(3, xs, options, first);
    PyObject *search = all ? start_search(self, all) : NULL;
    Py_XDECREF(all);
    return search;
}

static PyObject *low_method(PyObject *self, PyObject *number) {
    const Variable *x = read_variable((Solver *)self, number);
    return x ? PyLong_FromLongLong(x->low) : NULL;
}

static PyObject *high_method(PyObject *self, PyObject *number) {
    const Variable *x = read_variable((Solver *)self, number);
    return x ? PyLong_FromLongLong(x->high) : NULL;
}

static PyObject *size_method(PyObject *self, PyObject *number) {
    const Variable *x = read_variable((Solver *)self, number);
    return x ? PyLong_FromLongLong(x->size) : NULL;
}

static PyObject *degree_method(PyObject *self, PyObject *number) {
    Variable *x = read_variable((Solver *)self, number);
    return x ? PyLong_FromLongLong(degree_of((Solver *)self, x)) : NULL;
}

static PyObject *contains_method(PyObject *self, PyObject *arguments) {
    PyObject *number, *integer;
    if (!PyArg_UnpackTuple(arguments, "contains", 2, 2, &number, &integer)) return NULL;
    const Variable *x = read_variable((Solver *)self, number);
    int64_t value;
    return x && read_clamped(integer, &value) ? PyBool_FromLong(has_value(x, value)) : NULL;
}

static PyObject *take_changes_method(PyObject *self, PyObject *Py_UNUSED(unused)) {
    PyObject *changes = ((Solver *)self)->changes;
    ((Solver *)self)->changes = NULL;
    return changes ? changes : PyList_New(0);
}

static int undo_to(PyObject *self, PyObject *Py_UNUSED(key), PyObject *height) {
    size_t read = PyLong_AsSize_t(height ? height : Py_None);
    if (read == (size_t)-1 && PyErr_Occurred()) return -1;
    solver_undo((Solver *)self, read);
    return 0;
}

static PyObject *undo_method(PyObject *self, PyObject *height) {
    return undo_to(self, NULL, height) < 0 ? NULL : Py_NewRef(Py_None);
}

static PyObject *solver_new(PyTypeObject *type, PyObject *Py_UNUSED(arguments),
                            PyObject *Py_UNUSED(keywords)) {
    Solver *solver = PyType_Ready(&labelling_type) < 0 ? NULL : (Solver *)type->tp_alloc(type, 0);
    if (solver == NULL) return NULL;
    start_variable(&solver->zero, 0, 0);
    start_variable(&solver->one, 1, 1);
    return (PyObject *)solver;
}

static int solver_traverse(PyObject *self, visitproc visit, void *arg) {
    Py_VISIT(((Solver *)self)->poll);
    Py_VISIT(((Solver *)self)->random);
    return 0;
}

static int solver_clear(PyObject *self) {
    Py_CLEAR(((Solver *)self)->poll);
    Py_CLEAR(((Solver *)self)->random);
    return 0;
}

static void solver_dealloc(PyObject *self) {
    PyObject_GC_UnTrack(self);
    solver_clear(self);
    Py_XDECREF(((Solver *)self)->changes);
    Py_XDECREF(((Solver *)self)->long_constraints);
    free_solver_memory((Solver *)self);
    Py_TYPE(self)->tp_free(self);
}

static PyMethodDef methods[] = {
    {"undo", undo_method, METH_O, NULL},
    {"new_variable", new_variable_method, METH_VARARGS, NULL},
    {"low", low_method, METH_O, NULL},
    {"high", high_method, METH_O, NULL},
    {"size", size_method, METH_O, NULL},
    {"contains", contains_method, METH_VARARGS, NULL},
    {"intervals", intervals_method, METH_O, NULL},
    {"degree", degree_method, METH_O, NULL},
    {"restrict", restrict_method, METH_VARARGS, NULL},
    {"exclude", exclude_method, METH_VARARGS, NULL},
    {"post", post_method, METH_VARARGS, NULL},
    {"take_fixed", take_fixed_method, METH_NOARGS, NULL},
    {"watch", watch_method, METH_O, NULL},
    {"take_changes", take_changes_method, METH_NOARGS, NULL},
    {"suspended", suspended_method, METH_NOARGS, NULL},
    {"search", (PyCFunction)(void (*)(void))search_method, METH_VARARGS | METH_KEYWORDS, NULL},
    {NULL, NULL, 0, NULL},
};

static PyMemberDef members[] = {
    {"height", T_PYSSIZET, offsetof(Solver, height), READONLY, NULL},
    {"variable_count", T_PYSSIZET, offsetof(Solver, variables.count), READONLY, NULL},
    {"nodes", T_ULONGLONG, offsetof(Solver, nodes), 0, NULL},
    {"failures", T_ULONGLONG, offsetof(Solver, failures), 0, NULL},
    {"patience", T_ULONGLONG, offsetof(Solver, patience), 0, NULL},
    {"poll", T_OBJECT, offsetof(Solver, poll), 0, NULL},
    {"random", T_OBJECT, offsetof(Solver, random), 0, NULL},
    {NULL, 0, 0, 0, NULL},
};

static PyMappingMethods mapping = {.mp_ass_subscript = undo_to};

PyTypeObject solver_type = {
    PyVarObject_HEAD_INIT(NULL, 0).tp_name = "picatlite.engine.native._machine.Solver",
    .tp_basicsize = sizeof(Solver),
    .tp_flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC,
    .tp_new = solver_new,
    .tp_traverse = solver_traverse,
    .tp_clear = solver_clear,
    .tp_dealloc = solver_dealloc,
    .tp_as_mapping = &mapping,
    .tp_methods = methods,
    .tp_members = members,
};
