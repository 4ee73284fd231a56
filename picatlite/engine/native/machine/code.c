// Loading code: checks each word, and turns labels and pool numbers into addresses.
#include "machine/code.h"

static const char *const operand_formats[] = {OPERAND_FORMATS};

typedef struct {
    Code *code;
    Py_ssize_t at;
    Word frame_bytes; // of the routine that is being read
    char *is_opcode;  // for each word
    Buffer labels;    // the places of the words that are labels
} Linker;

static bool is_register(Linker *linker, Word offset) {
    return offset >= 0 && offset < linker->frame_bytes && offset % (Word)sizeof(Value) == 0;
}

static bool link_object(Linker *linker, Word *word) {
    PyObject *pool = linker->code->pool;
    if (*word < 0 || *word % 8 || *word / 8 >= PyTuple_GET_SIZE(pool)) return false;
    *word = (Word)PyTuple_GET_ITEM(pool, *word / 8);
    return true;
}

static bool link_operand(Linker *linker, char format) {
    if (linker->at >= linker->code->length) return false;
    Word *word = &linker->code->words[linker->at++];
    switch (format) {
    case 'v':
    case 't':
        if (is_small((Value)*word)) return true;
        return *word & IN_REGISTER ? is_register(linker, *word & ~(Word)7)
                                   : link_object(linker, word);
    case 'r':
    case 'w':
    case 'm':
        return is_register(linker, *word);
    case 'l':
    case 'p':
        push(&linker->labels, (Value)(linker->at - 1));
        return *word >= 0 && *word < linker->code->length;
    case 'o':
        return link_object(linker, word);
    case 'i':
        return true;
    default:
        for (Word count = *word; count > 0; count--) {
            if (!link_operand(linker, (char)Py_TOLOWER(format))) return false;
        }
        return *word >= 0;
    }
}

static bool link_words(Linker *linker) {
    Word *words = linker->code->words;
    while (linker->at < linker->code->length) {
        linker->is_opcode[linker->at] = true;
        Word opcode = words[linker->at++];
        if (opcode < 0 || opcode >= OPCODE_COUNT) return false;
        for (const char *format = operand_formats[opcode]; *format; format++) {
            if (!link_operand(linker, *format)) return false;
        }
        if (opcode == OP_ROUTINE) linker->frame_bytes = words[linker->at - 1] * (Word)sizeof(Value);
    }
    for (size_t i = 0; i < linker->labels.count; i++) {
        Word *label = &words[linker->labels.items[i]];
        if (!linker->is_opcode[*label]) return false;
        *label = (Word)(words + *label);
    }
    return true;
}

static PyObject *load_code(PyObject *type, PyObject *arguments) {
    const char *bytes;
    Py_ssize_t size, entry;
    PyObject *pool, *starts, *sites;
    if (!PyArg_ParseTuple(arguments, "y#nO!SO!", &bytes, &size, &entry, &PyTuple_Type, &pool,
                          &starts, &PyList_Type, &sites)) {
        return NULL;
    }
    Code *code = (Code *)allocated(PyType_GenericAlloc((PyTypeObject *)type, 0));
    code->pool = Py_NewRef(pool);
    code->starts = Py_NewRef(starts);
    code->sites = Py_NewRef(sites);
    code->length = size / (Py_ssize_t)sizeof(Word);
    code->words = allocate((size_t)code->length + 1, sizeof(Word));
    memcpy(code->words, bytes, (size_t)code->length * sizeof(Word));
    Linker linker = {.code = code, .is_opcode = allocate((size_t)code->length + 1, 1)};
    bool is_sound = link_words(&linker) && entry >= 0 && entry < code->length &&
                    linker.is_opcode[entry] && code->words[entry] == OP_ROUTINE &&
                    code->words[0] == OP_ROUTINE &&
                    PyBytes_GET_SIZE(starts) == PyList_GET_SIZE(sites) * (Py_ssize_t)sizeof(Word);
    PyMem_Free(linker.is_opcode);
    PyMem_Free(linker.labels.items);
    if (!is_sound) {
        Py_DECREF(code);
        return PyErr_Format(PyExc_ValueError, "the code is damaged at word %zd", linker.at);
    }
    code->entry = code->words + entry;
    return (PyObject *)code;
}

static PyObject *code_new(PyTypeObject *type, PyObject *arguments, PyObject *Py_UNUSED(keywords)) {
    return guarded(load_code, (PyObject *)type, arguments);
}

PyObject *site_at(Code *code, const Word *pc) {
    if ((uintptr_t)pc - (uintptr_t)code->words >= (uintptr_t)code->length * sizeof(Word)) {
        return NULL;
    }
    Py_ssize_t low = 0, high = PyList_GET_SIZE(code->sites);
    while (low < high) {
        Py_ssize_t middle = (low + high) / 2;
        Word start;
        memcpy(&start, PyBytes_AS_STRING(code->starts) + (size_t)middle * sizeof start,
               sizeof start);
        if (start <= pc - code->words) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low ? PyList_GET_ITEM(code->sites, low - 1) : Py_None;
}

static int code_traverse(PyObject *self, visitproc visit, void *arg) {
    Py_VISIT(((Code *)self)->pool);
    return 0;
}

static void code_dealloc(PyObject *self) {
    Code *code = (Code *)self;
    PyObject_GC_UnTrack(self);
    PyMem_Free(code->words);
    Py_XDECREF(code->pool);
    Py_XDECREF(code->starts);
    Py_XDECREF(code->sites);
    Py_TYPE(self)->tp_free(self);
}

PyTypeObject code_type = {
    PyVarObject_HEAD_INIT(NULL, 0).tp_name = "picatlite.engine.native._machine.Code",
    .tp_basicsize = sizeof(Code),
    .tp_flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC,
    .tp_new = code_new,
    .tp_traverse = code_traverse,
    .tp_dealloc = code_dealloc,
};
