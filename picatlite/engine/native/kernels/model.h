// Picat's variables as the solver's. It is the twin of engine/constraints/model.py, for the models
// that are *direct*: all that they are told goes to the solver in C, and nowhere else.
#ifndef PICATLITE_MODEL_H
#define PICATLITE_MODEL_H

#include "kernels/kernels.h"
#include "solver/solver.h"

#define DEFAULT_BOUND (((int64_t)1 << 56) - 1)

// The fields of a variable's watchers, as in engine/terms/watchers.py.
enum { WATCHING_GOALS, WATCHING_ATTRIBUTES, WATCHING_MODEL, WATCHING_NUMBER, WATCHING_FIELDS };

// A `Model` and its parts, all borrowed.
typedef struct {
    PyObject *object, *owners, *untyped;
    Solver *solver;
} Model;

INLINE PyObject *watching(PyObject *variable, int field) {
    return watchers_of(variable) ? list_items(watchers_of(variable))[field] : Py_False;
}

INLINE bool is_plain(PyObject *variable) { return watching(variable, WATCHING_MODEL) == Py_False; }

bool open_model(PyObject *object, Model *model); // false unless it is direct
// The number of a variable that has a domain in this model, or else NO_VARIABLE.
int64_t number_in(const Model *model, PyObject *variable);
PyObject *owner_of(const Model *model, int64_t number); // borrowed, or NULL
// Makes a plain variable stand for one of the solver's. It declines if a goal waits for it.
Outcome name_variable(Core *core, const Model *model, PyObject *variable, int64_t number);
void trail_solver(Core *core, const Model *model); // `Model.begin_change`
Outcome end_change(Core *core, const Model *model);
PyObject *bind_fixed_for_python(PyObject *core, PyObject *model);

#endif
