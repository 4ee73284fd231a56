// Posts the common constraints. It is the twin of that part of the normaliser in
// engine/constraints/, whose names it keeps. At anything else it undoes its work, and declines.
#include "kernels/sums.h"

typedef enum {
    EQUAL,
    UNEQUAL,
    AT_MOST,
    LESS,
    AT_LEAST,
    GREATER,
    OR,
    IMPLIES,
    AND,
    EQUIVALENT,
    EXCLUSIVE_OR,
    NOT,
    WITHIN,
    NO_OPERATOR
} Operator;

static const char *const spellings[] = {"#=",  "#!=",  "#=<",  "#<", "#>=", "#>", "#\\/",
                                        "#=>", "#/\\", "#<=>", "#^", "#~",  "::"};

static bool is_spelt(PyObject *atom, const char *text) {
    return PyUnicode_IS_ASCII(atom) && strcmp(PyUnicode_DATA(atom), text) == 0;
}

static bool is_call(PyObject *term, const char *name, Py_ssize_t arity) {
    return is_structure(term) && Py_SIZE(term) == arity + 1 && is_spelt(list_items(term)[0], name);
}

static PyObject *operand(PyObject *term, int place) { return deref(list_items(term)[place]); }

static Operator operator_of(PyObject *term) {
    if (is_call(term, "#<=", 2)) return AT_MOST;
    for (Operator each = 0; is_structure(term) && each < NO_OPERATOR; each++) {
        if (is_call(term, spellings[each], each == NOT ? 1 : 2)) return each;
    }
    return NO_OPERATOR;
}

static bool is_simple(PyObject *term) { return is_variable(term) || is_integer(term); }
static Literal negated_if(bool flips, Literal one) { return one == NO_LITERAL ? one : one ^ flips; }

// A plain variable gets the given domain.
static int64_t number_of(Posting *posting, PyObject *variable, Interval domain) {
    int64_t number = is_plain(variable) ? temporary(posting, domain.low, domain.high)
                                        : number_in(&posting->model, variable);
    if (number == NO_VARIABLE) note(posting, DECLINED);
    if (is_going(posting) && is_plain(variable)) {
        note(posting, name_variable(posting->core, &posting->model, variable, number));
    }
    return number;
}

static int64_t declared(Posting *posting, PyObject *variable, Interval domain) {
    bool was_plain = is_plain(variable);
    int64_t number = number_of(posting, variable, domain);
    if (is_going(posting) && !was_plain) {
        note(posting, solver_restrict(posting->model.solver, number, &domain, 1));
    }
    return number;
}

static int64_t integer_of(Posting *posting, PyObject *term) {
    Value value = unboxed(value_of(term));
    if (!is_small(value) || value == small(LEAST_SMALL)) note(posting, DECLINED);
    return is_going(posting) ? small_number(value) : 0;
}

// Expressions.

static Literal truth_of_term(Posting *posting, PyObject *term, Literal into);
static void add(Posting *posting, Sum *sum, PyObject *term, int64_t factor);

// Returns whether the posting can go one level deeper. Either way, the caller must come back up.
static bool descend(Posting *posting) {
    if (++posting->depth > DEEPEST_WALK) note(posting, DECLINED);
    if (is_going(posting) && is_interrupted()) note(posting, RAISED);
    return is_going(posting);
}

typedef void (*Visit)(Posting *posting, PyObject *leaf, void *context);

// With a step of -1, an array's items are visited from the last.
static void visit_leaves(Posting *posting, PyObject *term, int step, Visit visit, void *context) {
    if (!descend(posting) || is_nil(term) || is_this_atom(term, array_atom)) {
    } else if (is_array(term)) {
        for (int i = 1; is_going(posting) && i < Py_SIZE(term); i++) {
            int place = step > 0 ? i : (int)Py_SIZE(term) - i;
            visit_leaves(posting, operand(term, place), step, visit, context);
        }
    } else if (is_cell(term)) {
        Walk walk = walk_of(value_of(term));
        for (PyObject *item; is_going(posting) && (item = next_of(&walk));) {
            visit_leaves(posting, deref(item), step, visit, context);
        }
        if (!is_nil(walk.rest)) note(posting, PyErr_Occurred() ? RAISED : DECLINED);
    } else {
        visit(posting, term, context);
    }
    posting->depth--;
}

static void add_leaf(Posting *posting, PyObject *leaf, void *sum) { add(posting, sum, leaf, 1); }

static Sum sum_of(Posting *posting, PyObject *term) {
    Sum sum = new_sum(posting);
    add(posting, &sum, term, 1);
    merge(posting, sum);
    return sum;
}

// Posts an operation on one or two variables. The sum is of its result, which may be given.
static Sum result_of(Posting *posting, const char *kind, int64_t x, int64_t y, int64_t result) {
    if (is_going(posting)) {
        if (result == NO_VARIABLE) result = temporary(posting, -LARGEST_VALUE, LARGEST_VALUE);
        PyObject *solver = (PyObject *)posting->model.solver;
        note(posting,
             truth_of(y == NO_VARIABLE
                          ? PyObject_CallMethod(solver, "post", "snn", kind, x, result)
                          : PyObject_CallMethod(solver, "post", "snnn", kind, x, y, result)));
    }
    Sum sum = new_sum(posting);
    add_variable(posting, result, 1);
    return sum;
}

static Sum product(Posting *posting, Sum left, Sum right, int64_t result) {
    size_t left_words = right.base - left.base, right_words = new_sum(posting).base - right.base;
    if (left_words == 0 || right_words == 0) {
        Sum scaled = left_words ? left : right;
        scale(posting, &scaled, left_words ? right.constant : left.constant);
        return scaled;
    }
    const Value *words = posting->core->scratch.items;
    bool is_square = left_words == right_words && left.constant == right.constant &&
                     !memcmp(words + left.base, words + right.base, left_words * sizeof(Value));
    int64_t y = named(posting, right), x = is_square ? y : named(posting, left);
    posting->core->scratch.count = left.base;
    return result_of(posting, "times", x, y, result);
}

static const char *division_in(PyObject *term) {
    if (is_call(term, "//", 2) || is_call(term, "/", 2)) return "quotient";
    return is_call(term, "div", 2) ? "floor_quotient" : is_call(term, "mod", 2) ? "modulo" : NULL;
}

static bool is_applied(PyObject *term) {
    return is_call(term, "*", 2) || is_call(term, "abs", 1) || division_in(term);
}

// A divisor must be a constant, so that it is known not to be 0.
static Sum applied(Posting *posting, PyObject *term, int64_t result) {
    Sum left = sum_of(posting, operand(term, 1));
    if (is_call(term, "*", 2)) {
        return product(posting, left, sum_of(posting, operand(term, 2)), result);
    }
    if (is_constant(posting, left)) note(posting, DECLINED);
    const char *division = division_in(term);
    if (!division) return result_of(posting, "absolute", named(posting, left), NO_VARIABLE, result);
    Sum right = sum_of(posting, operand(term, 2));
    if (!is_constant(posting, right) || right.constant == 0) note(posting, DECLINED);
    int64_t divisor = named(posting, right);
    return result_of(posting, division, named(posting, left), divisor, result);
}

static void add(Posting *posting, Sum *sum, PyObject *term, int64_t factor) {
    if (!descend(posting)) {
    } else if (is_integer(term)) {
        sum->constant = plus_product(posting, sum->constant, factor, integer_of(posting, term));
    } else if (is_variable(term)) {
        Interval widest = {-DEFAULT_BOUND, DEFAULT_BOUND};
        add_variable(posting, number_of(posting, term, widest), factor);
    } else if (is_call(term, "+", 2) || is_call(term, "-", 2)) {
        add(posting, sum, operand(term, 1), factor);
        add(posting, sum, operand(term, 2), is_call(term, "+", 2) ? factor : -factor);
    } else if (is_call(term, "-", 1)) {
        add(posting, sum, operand(term, 1), -factor);
    } else if (is_applied(term) || is_call(term, "sum", 1)) {
        Sum part = is_applied(term) ? applied(posting, term, NO_VARIABLE) : new_sum(posting);
        if (!is_applied(term)) visit_leaves(posting, operand(term, 1), 1, add_leaf, &part);
        scale(posting, &part, factor);
        sum->constant = plus_product(posting, sum->constant, part.constant, 1);
    } else if (operator_of(term) != NO_OPERATOR) {
        add_literal(posting, sum, truth_of_term(posting, term, NO_LITERAL), factor);
    } else {
        note(posting, DECLINED);
    }
    posting->depth--;
}

// Constraints.

static Literal truth_of_relation(Posting *posting, Operator name, PyObject *left, PyObject *right,
                                 Literal into) {
    bool has_plain =
        (is_variable(left) && is_plain(left)) || (is_variable(right) && is_plain(right));
    if (name <= UNEQUAL && has_plain && is_simple(left) && is_simple(right)) {
        note(posting, DECLINED);
    }
    Sum difference = {posting->core->scratch.count, name == LESS || name == GREATER};
    int64_t sign = name >= AT_LEAST ? -1 : 1;
    add(posting, &difference, left, sign);
    add(posting, &difference, right, -sign);
    SumRelation relation = name == EQUAL ? SUM_EQUALS : name == UNEQUAL ? SUM_DIFFERS : SUM_AT_MOST;
    return truth_of_sum(posting, difference, relation, into);
}

static bool is_disjunction(Operator name) { return name >= OR && name <= AND; }

// Pushes literals whose disjunction is the constraint, or else its negation.
static void push_disjuncts(Posting *posting, PyObject *term, bool is_negated) {
    Operator name = operator_of(term);
    if (!descend(posting)) {
    } else if (is_disjunction(name) && is_negated == (name == AND)) {
        push_disjuncts(posting, operand(term, 1), name != OR);
        push_disjuncts(posting, operand(term, 2), name == AND);
    } else {
        Literal literal = truth_of_term(posting, term, NO_LITERAL) ^ is_negated;
        push(&posting->core->scratch, (Value)literal);
    }
    posting->depth--;
}

static Literal truth_of_operation(Posting *posting, Operator name, PyObject *left, PyObject *right,
                                  Literal into) {
    if (name <= GREATER) return truth_of_relation(posting, name, left, right, into);
    if (name == NOT) return truth_of_term(posting, left, negated_if(true, into)) ^ 1;
    Sum difference = new_sum(posting);
    if (is_disjunction(name)) {
        push_disjuncts(posting, left, name != OR);
        push_disjuncts(posting, right, name == AND);
        return any_of(posting, difference.base, negated_if(name == AND, into)) ^ (name == AND);
    }
    if (name == WITHIN) note(posting, DECLINED);
    add_literal(posting, &difference, truth_of_term(posting, left, NO_LITERAL), 1);
    add_literal(posting, &difference, truth_of_term(posting, right, NO_LITERAL), -1);
    return truth_of_sum(posting, difference, name == EQUIVALENT ? SUM_EQUALS : SUM_DIFFERS, into);
}

static Literal truth_of_term(Posting *posting, PyObject *term, Literal into) {
    Operator name = operator_of(term);
    Literal truth = 0;
    if (!descend(posting)) {
    } else if (name != NO_OPERATOR) {
        PyObject *right = operand(term, name == NOT ? 1 : 2);
        truth = truth_of_operation(posting, name, operand(term, 1), right, into);
    } else {
        truth = is_variable(term) ? positive(declared(posting, term, (Interval){0, 1}))
                                  : integer_of(posting, term);
        if (!is_variable(term) && truth != 0 && truth != 1) note(posting, DECLINED);
        if (is_going(posting)) truth = equated(posting, truth, into);
    }
    posting->depth--;
    return is_going(posting) ? truth : 0;
}

// `Expression #= Result`, where Result is a plain variable. It takes the sum's own bounds.
static void define(Posting *posting, PyObject *expression, PyObject *result) {
    Core *core = posting->core;
    Sum sum = sum_of(posting, expression);
    if (!is_plain(result) || deref(result) != result) note(posting, DECLINED);
    int64_t number = named(posting, sum);
    if (!is_going(posting)) return;
    PyObject *owner = owner_of(&posting->model, number);
    note(posting,
         owner ? unify(core, result, owner) : name_variable(core, &posting->model, result, number));
}

// `abs(Difference) #!= Distance`.
static void post_other_distance(Posting *posting, PyObject *difference, PyObject *distance) {
    Sum wanted = new_sum(posting);
    add(posting, &wanted, distance, 1);
    if (!is_constant(posting, wanted) || wanted.constant <= 0) note(posting, DECLINED);
    // A reified constraint in the difference would get a new variable for each sign.
    int64_t variable_count = solver_variable_count(posting->model.solver);
    for (int sign = -1; sign <= 1; sign += 2) {
        Sum sum = {wanted.base, sign * wanted.constant};
        add(posting, &sum, difference, 1);
        if (solver_variable_count(posting->model.solver) > variable_count) note(posting, DECLINED);
        truth_of_sum(posting, sum, SUM_DIFFERS, 1);
    }
}

// These two hold of at least the shapes in engine/constraints/special_forms.py.

static bool may_be_precedence(PyObject *term) {
    return is_call(term, "#=<", 2) && is_call(operand(term, 1), "+", 2);
}

static bool is_bounded_operation(PyObject *left, PyObject *right) {
    if (!is_integer(right) || !is_applied(left)) return false;
    return !is_call(left, "*", 2) ||
           (!is_integer(operand(left, 1)) && !is_integer(operand(left, 2)));
}

static void post_relation(Posting *posting, Operator name, PyObject *left, PyObject *right) {
    if (name <= UNEQUAL && is_structure(right) && !is_structure(left)) {
        post_relation(posting, name, right, left);
    } else if (name == EQUAL && is_simple(left) && is_simple(right)) {
        note(posting, unify(posting->core, left, right));
    } else if (name == EQUAL && is_variable(right) && is_plain(right)) {
        define(posting, left, right);
    } else if (name == EQUAL && is_simple(right) && is_applied(left)) {
        if (is_integer(right) && is_call(left, "abs", 1)) note(posting, DECLINED);
        Sum difference = applied(posting, left, named(posting, sum_of(posting, right)));
        add(posting, &difference, deref(right), -1);
        truth_of_sum(posting, difference, SUM_EQUALS, 1);
    } else if (name == UNEQUAL && is_call(left, "abs", 1)) {
        post_other_distance(posting, operand(left, 1), right);
    } else if (name > UNEQUAL && is_bounded_operation(left, right)) {
        note(posting, DECLINED);
    } else {
        truth_of_relation(posting, name, left, right, 1);
    }
}

static void declare_leaf(Posting *posting, PyObject *leaf, void *context) {
    Interval domain = *(Interval *)context;
    if (is_variable(leaf)) {
        declared(posting, leaf, domain);
    } else {
        int64_t value = integer_of(posting, leaf);
        note(posting, value >= domain.low && value <= domain.high);
    }
}

static void post(Posting *posting, PyObject *term, bool holds);

static void post_operation(Posting *posting, Operator name, PyObject *left, PyObject *right,
                           bool holds) {
    if (name <= GREATER && holds) {
        post_relation(posting, name, left, right);
    } else if (is_disjunction(name) && holds == (name == AND)) {
        post(posting, left, name != OR);
        post(posting, deref(right), name == AND);
    } else if (name == OR && may_be_precedence(left) && may_be_precedence(right)) {
        note(posting, DECLINED);
    } else if (name == EQUIVALENT || name == EXCLUSIVE_OR) {
        Literal first = truth_of_term(posting, is_structure(right) ? left : right, NO_LITERAL);
        bool are_opposite = holds == (name == EXCLUSIVE_OR);
        truth_of_term(posting, deref(is_structure(right) ? right : left), first ^ are_opposite);
    } else if (name == WITHIN && holds && is_call(right, "..", 2)) {
        Interval domain = {integer_of(posting, operand(right, 1)),
                           integer_of(posting, operand(right, 2))};
        if (domain.low > domain.high) note(posting, DECLINED);
        visit_leaves(posting, left, -1, declare_leaf, &domain);
    } else {
        truth_of_operation(posting, name, left, right, holds);
    }
}

static void post(Posting *posting, PyObject *term, bool holds) {
    Operator name = operator_of(term);
    if (!descend(posting)) {
    } else if (name == NO_OPERATOR) {
        truth_of_term(posting, term, holds);
    } else {
        post_operation(posting, name, operand(term, 1), operand(term, name == NOT ? 1 : 2), holds);
    }
    posting->depth--;
}

// The primitive's context is the machine's `Solving`, whose dict `current` holds the model.
static Outcome find_model(Core *core, Primitive *primitive, Model *model) {
    if (primitive->remembered == NULL) {
        if (resolve_primitive(core, primitive) == RAISED) return RAISED;
        primitive->remembered = allocated(PyObject_GetAttrString(primitive->context, "current"));
    }
    Py_ssize_t position = 0;
    PyObject *object;
    bool is_there = PyDict_Next(primitive->remembered, &position, NULL, &object);
    return is_there && open_model(object, model) ? SUCCEEDED : DECLINED;
}

static Outcome posted(Core *core, Primitive *primitive, Operator name, const Value *in) {
    Posting posting = {.core = core};
    if ((posting.status = find_model(core, primitive, &posting.model)) != SUCCEEDED) {
        return posting.status;
    }
    size_t base = core->scratch.count;
    Py_ssize_t mark = trail_mark(core);
    PyObject *left = new_reference(in[0]), *right = new_reference(in[name != NOT]);
    trail_solver(core, &posting.model);
    post_operation(&posting, name, left, right, true);
    core->scratch.count = base;
    release_object(left);
    release_object(right);
    if (posting.status == DECLINED && undo(core, mark) == RAISED) return RAISED;
    return is_going(&posting) ? end_change(core, &posting.model) : posting.status;
}

KERNEL(take_values) {
    Model model;
    Outcome found = find_model(core, primitive, &model);
    if (found != SUCCEEDED) return found;
    trail_solver(core, &model);
    return end_change(core, &model);
}

KERNEL(equal) { return posted(core, primitive, EQUAL, in); }
KERNEL(unequal) { return posted(core, primitive, UNEQUAL, in); }
KERNEL(at_most) { return posted(core, primitive, AT_MOST, in); }
KERNEL(less) { return posted(core, primitive, LESS, in); }
KERNEL(at_least) { return posted(core, primitive, AT_LEAST, in); }
KERNEL(greater) { return posted(core, primitive, GREATER, in); }
KERNEL(disjunction) { return posted(core, primitive, OR, in); }
KERNEL(implication) { return posted(core, primitive, IMPLIES, in); }
KERNEL(conjunction) { return posted(core, primitive, AND, in); }
KERNEL(equivalence) { return posted(core, primitive, EQUIVALENT, in); }
KERNEL(exclusive_or) { return posted(core, primitive, EXCLUSIVE_OR, in); }
KERNEL(negation) { return posted(core, primitive, NOT, in); }
KERNEL(within) { return posted(core, primitive, WITHIN, in); }

const KernelEntry posting_kernels[] = {
    {"cp.#=/2", equal},
    {"cp.#!=/2", unequal},
    {"cp.#=</2", at_most},
    {"cp.#<=/2", at_most},
    {"cp.#</2", less},
    {"cp.#>=/2", at_least},
    {"cp.#>/2", greater},
    {"cp.#\\//2", disjunction},
    {"cp.#=>/2", implication},
    {"cp.#/\\/2", conjunction},
    {"cp.#<=>/2", equivalence},
    {"cp.#^/2", exclusive_or},
    {"cp.#~/1", negation},
    {"cp.::/2", within},
    {"cp.$take_values/0", take_values},
    {NULL, NULL},
};
