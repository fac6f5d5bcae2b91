/* Fills in a routine's call struct from Python's values, and runs it. Doing that through cffi takes
 * half as long as a small factor analysis does.
 *
 * Only plain values are read here: a str, int or float where one is due, and None or a contiguous
 * ndarray of the right type for an array. Any other is handed back to Python, to convert or refuse.
 * This is part of the module that cffi writes, which has included Python.h.
 */
#include <string.h>

#include "python/plain.h"
#include "routines/calls.h"

/* What an array's __array_struct__ points to, in version 3 of NumPy's array interface. Python's own
 * buffer protocol is not in the stable ABI of 3.10.
 */
typedef struct {
    int two, dimensions;
    char kind;
    int item_bytes, flags;
    Py_intptr_t *shape, *strides;
    void *data;
} array_interface;

enum {
    ARRAY_BY_ROWS = 0x1,
    ARRAY_BY_COLUMNS = 0x2,
    ARRAY_ALIGNED = 0x100,
    ARRAY_NATIVE = 0x200,
    ARRAY_WRITABLE = 0x400
};

static bool is_plain_array(const array_interface *a, g03_field_kind kind) {
    bool real = kind == G03_REALS || kind == G03_REAL_OUTPUT;
    bool output = kind == G03_REAL_OUTPUT || kind == G03_INTEGER_OUTPUT;
    int needed = ARRAY_ALIGNED | ARRAY_NATIVE | (output ? ARRAY_WRITABLE : 0);
    return (a->dimensions == 1 || a->dimensions == 2) && a->kind == (real ? 'f' : 'i') &&
           (a->item_bytes == 8 || (a->item_bytes == 4 && !real)) && (a->flags & needed) == needed &&
           (a->flags & (ARRAY_BY_ROWS | ARRAY_BY_COLUMNS));
}

static g03_array contiguous_array(const array_interface *a) {
    isize rows = a->shape[0];
    if (a->dimensions == 1)
        return (g03_array){a->data, G03_FLAT, rows, 1, 1, 0, a->item_bytes};
    isize cols = a->shape[1];
    if (a->flags & ARRAY_BY_COLUMNS)
        return (g03_array){a->data, G03_GRID, rows, cols, 1, rows, a->item_bytes};
    return (g03_array){a->data, G03_GRID, rows, cols, cols, 1, a->item_bytes};
}

/* NumPy's array type, and the name of that attribute. Both are set once, on import. */
static PyObject *ndarray, *array_struct;

static bool read_array(PyObject *value, g03_field_kind kind, g03_array *field) {
    if (value == Py_None) {
        *field = (g03_array){.layout = G03_UNUSABLE};
        return true;
    }
    if ((PyObject *)Py_TYPE(value) != ndarray)
        return false;
    PyObject *capsule = PyObject_GetAttr(value, array_struct);
    const array_interface *a = capsule ? PyCapsule_GetPointer(capsule, NULL) : NULL;
    bool plain = a && is_plain_array(a, kind);
    if (plain)
        *field = contiguous_array(a);
    Py_DecRef(capsule);
    return plain;
}

static bool read_letter(PyObject *value, int *field) {
    wchar_t first = '?'; /* for None, which no routine accepts if it looks */
    bool plain = value == Py_None ||
                 (PyUnicode_CheckExact(value) && PyUnicode_AsWideChar(value, &first, 1) == 1);
    *field = (int)first;
    return plain;
}

static bool read_integer(PyObject *value, isize *field) {
    int overflow = 0;
    if (!PyLong_CheckExact(value))
        return false;
    *field = PyLong_AsLongLongAndOverflow(value, &overflow);
    return !overflow && *field > LLONG_MIN;
}

static bool read_real(PyObject *value, double *field) {
    if (!PyFloat_CheckExact(value))
        return false;
    *field = PyFloat_AsDouble(value);
    return true;
}

static bool read_plain(PyObject *value, g03_field_kind kind, void *field) {
    switch (kind) {
    case G03_LETTER:
        return read_letter(value, field);
    case G03_INTEGER:
        return read_integer(value, field);
    case G03_REAL:
        return read_real(value, field);
    default:
        return read_array(value, kind, field);
    }
}

/* convert(name, kind, value) returns the field's bytes, and what they point to, which `kept` holds.
 */
static bool read_converted(PyObject *converted, PyObject *kept, void *field) {
    PyObject *bytes = converted ? PyTuple_GetItem(converted, 0) : NULL;
    bool read = bytes && PyList_Append(kept, converted) == 0;
    if (read)
        memcpy(field, PyBytes_AsString(bytes), (size_t)PyBytes_Size(bytes));
    Py_DecRef(converted);
    return read;
}

/* Each of `fields` is a tuple of a name in `given`, a kind, and an offset in `call`. False if an
 * exception has been raised.
 */
static bool read_fields(PyObject *fields, PyObject *given, PyObject *convert, PyObject *kept,
                        char *call) {
    bool read = true;
    for (Py_ssize_t i = 0, count = PyTuple_Size(fields); read && i < count; i++) {
        PyObject *field = PyTuple_GetItem(fields, i);
        PyObject *name = PyTuple_GetItem(field, 0), *kind = PyTuple_GetItem(field, 1);
        PyObject *value = PyObject_GetItem(given, name);
        void *place = call + PyLong_AsLong(PyTuple_GetItem(field, 2));
        read = value && read_plain(value, (g03_field_kind)PyLong_AsLong(kind), place);
        if (!read && !PyErr_Occurred())
            read = read_converted(PyObject_CallFunctionObjArgs(convert, name, kind, value, NULL),
                                  kept, place);
        Py_DecRef(value);
    }
    return read;
}

/* plain_call(address, size, fields, given, convert, ifail) runs the routine at that address, whose
 * struct has that size. Returns the bytes of the outcome: none if there is nothing to report.
 * `given` keeps the plain arrays alive meanwhile.
 */
static PyObject *plain_call(PyObject *self, PyObject *arguments) {
    unsigned long long address;
    Py_ssize_t size;
    PyObject *fields, *given, *convert, *result = NULL;
    long long ifail;
    (void)self;
    if (!PyArg_ParseTuple(arguments, "KnOOOL", &address, &size, &fields, &given, &convert, &ifail))
        return NULL;
    void *call = PyMem_Malloc((size_t)size);
    PyObject *kept = call ? PyList_New(0) : PyErr_NoMemory();
    if (kept && read_fields(fields, given, convert, kept, call)) {
        g03_outcome outcome = {0};
        PyThreadState *thread = PyEval_SaveThread();
        ((void (*)(const void *, isize, g03_outcome *))(uintptr_t)address)(call, ifail, &outcome);
        PyEval_RestoreThread(thread);
        bool eventful = outcome.ifail != 0 || outcome.verdict != G03_RETURN;
        result = PyBytes_FromStringAndSize((const char *)&outcome, eventful ? sizeof outcome : 0);
    }
    Py_DecRef(kept);
    PyMem_Free(call);
    return result;
}

void *g03_new_plain_call(void *array_type) {
    static PyMethodDef definition = {"plain_call", plain_call, METH_VARARGS, NULL};
    ndarray = array_type;
    array_struct = PyUnicode_InternFromString("__array_struct__");
    return array_struct ? PyCFunction_NewEx(&definition, NULL, NULL) : NULL;
}
