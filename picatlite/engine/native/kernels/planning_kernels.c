// What a search and its model call for each state or edge. They work on the `Planner` and the
// `Search` of search/planner.py, as their twins in builtins/planner/planning.py do.
#include "terms/arithmetic.h"
#include "kernels/kernels.h"

enum { SEARCH, VISIT, REQUIRED };          // the planner's registers
enum { VISIT_NODE = 0, VISIT_SEARCH = 3 }; // the items of a visit
enum { REGISTERS, EXPANSIONS, SHORTFALL, NOTES_GUARDS, MAY_SKIP_ROUNDS, NAME_COUNT };

static PyObject *name_of(int attribute) {
    static const char *const spellings[] = {"registers", "expansions", "shortfall", "notes_guards",
                                            "may_skip_rounds"};
    static PyObject *names[NAME_COUNT];
    if (!names[attribute]) {
        names[attribute] = allocated(PyUnicode_InternFromString(spellings[attribute]));
    }
    return names[attribute];
}

// Borrowed, as its owner keeps it.
static PyObject *attribute_of(PyObject *owner, int attribute) {
    PyObject *value = allocated(PyObject_GetAttr(owner, name_of(attribute)));
    Py_DECREF(value);
    return value;
}

static Outcome set_number(PyObject *owner, int attribute, Value number) {
    PyObject *value = new_reference(number);
    int status = PyObject_SetAttr(owner, name_of(attribute), value);
    release_object(value);
    return status < 0 ? RAISED : SUCCEEDED;
}

// The list of registers, or NULL after an exception.
static PyObject *registers_for(Core *core, Primitive *primitive) {
    if (primitive->remembered == NULL && resolve_primitive(core, primitive) != RAISED) {
        primitive->remembered = Py_NewRef(attribute_of(primitive->context, REGISTERS));
    }
    return primitive->remembered;
}

KERNEL(count_expansion) {
    if (resolve_primitive(core, primitive) == RAISED) return RAISED;
    Value count = unboxed(value_of(attribute_of(primitive->context, EXPANSIONS)));
    return set_number(primitive->context, EXPANSIONS, small(small_number(count) + 1));
}

KERNEL(enter_state) {
    PyObject *registers = registers_for(core, primitive);
    if (registers == NULL) return RAISED;
    PyObject *visit = blank_tuple(4), **items = tuple_items(visit);
    items[0] = new_reference(in[1]);
    items[1] = new_reference(in[0]);
    items[2] = Py_NewRef(list_items(registers)[VISIT]);
    items[3] = Py_NewRef(list_items(registers)[SEARCH]);
    set_argument(core, registers, VISIT, visit);
    return SUCCEEDED;
}

static Outcome note_shortfall(PyObject *registers, Value amount) {
    PyObject *search = tuple_items(list_items(registers)[VISIT])[VISIT_SEARCH];
    PyObject *least = attribute_of(search, SHORTFALL);
    Outcome is_less =
        least == Py_None ? SUCCEEDED : compare_numbers(amount, unboxed(value_of(least)), Py_LT);
    if (is_less != SUCCEEDED) return is_less == RAISED ? RAISED : SUCCEEDED;
    return set_number(search, SHORTFALL, amount);
}

KERNEL(fell_short) {
    PyObject *registers = registers_for(core, primitive);
    return registers ? note_shortfall(registers, in[0]) : RAISED;
}

KERNEL(affords) {
    PyObject *registers = registers_for(core, primitive);
    if (registers == NULL) return RAISED;
    if (!is_small(in[0]) || in[1] != small(0)) return DECLINED;
    PyObject **items = list_items(registers);
    if (attribute_of(items[SEARCH], NOTES_GUARDS) == Py_True) {
        Value required = unboxed(value_of(items[REQUIRED]));
        if (!is_small(required)) return DECLINED;
        if ((intptr_t)in[0] > (intptr_t)required) {
            set_argument(core, registers, REQUIRED, boxed(in[0]));
        }
        return SUCCEEDED;
    }
    Value left = unboxed(value_of(list_items(tuple_items(items[VISIT])[VISIT_NODE])[1]));
    if (!is_small(left)) return DECLINED;
    if ((intptr_t)in[0] <= (intptr_t)left) return SUCCEEDED;
    if (attribute_of(tuple_items(items[VISIT])[VISIT_SEARCH], MAY_SKIP_ROUNDS) == Py_True) {
        if (small_number(left) < 0) return DECLINED; // the difference might not be small
        Value lacking = small(small_number(in[0]) - small_number(left));
        return note_shortfall(registers, lacking) == RAISED ? RAISED : FAILED;
    }
    return note_shortfall(registers, small(1)) == RAISED ? RAISED : FAILED;
}

KERNEL(required_by_guards) {
    PyObject *registers = registers_for(core, primitive);
    return registers ? give_borrowed(out, list_items(registers)[REQUIRED]) : RAISED;
}

const KernelEntry planning_kernels[] = {
    {"basic.$count_expansion/0", count_expansion},
    {"basic.$enter_state/2", enter_state},
    {"basic.$fell_short/1", fell_short},
    {"basic.$affords/2", affords},
    {"basic.$required_by_guards/0", required_by_guards},
    {NULL, NULL},
};
