// Time limits, Ctrl-C and other threads all wait for the machine to call Python, or *poll*.
//
// Whatever takes time subtracts from `work_until_poll`, about 1 for each part of a term that it
// visits. The interpreter polls at the next call or loop after that falls below 0. A loop in C that
// can take much longer than its input took to build must also ask `is_interrupted`.
#ifndef PICATLITE_POLLING_H
#define PICATLITE_POLLING_H

#include "terms/cpython.h"

#define WORK_OF_LONG_WALK (1 << 20)

extern intptr_t work_until_poll;
extern PyObject *poll_function; // `poll` of engine/limits/watchdog.py

// Polls if a millisecond has passed. Returns false if that raised an exception.
bool poll_host(void);

// If this is true, an exception is set, and the walk must end without calling Python.
INLINE bool is_interrupted(void) {
    return UNLIKELY(--work_until_poll < -WORK_OF_LONG_WALK) && !poll_host();
}

// Comparing, hashing or adding a large integer takes time in proportion to its length.
INLINE void count_digits(PyObject *atomic) {
    if (Py_IS_TYPE(atomic, &PyLong_Type)) work_until_poll -= (intptr_t)digit_count(atomic);
}

// And so does comparing a long atom.
INLINE void count_characters(PyObject *atom) { work_until_poll -= PyUnicode_GET_LENGTH(atom) >> 4; }

#endif
