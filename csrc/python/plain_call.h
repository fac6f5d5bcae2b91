/* Calls a routine whose arguments are all plain: a str, int or float where one is due, and None or
 * a contiguous ndarray of the right type for an array. Describing them in Python and converting
 * that with cffi takes as long as a small factor analysis does.
 *
 * Nothing is converted or refused here: any other call is handed back to g03/_kernel/arguments.py.
 * This is part of the module that cffi writes, which has included Python.h.
 */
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

/* Each of `fields` is a tuple of a name in `given`, a kind, and an offset in `call`. */
static bool read_fields(PyObject *fields, PyObject *given, char *call) {
    bool plain = true;
    for (Py_ssize_t i = 0, count = PyTuple_Size(fields); plain && i < count; i++) {
        PyObject *field = PyTuple_GetItem(fields, i);
        PyObject *value = PyDict_GetItem(given, PyTuple_GetItem(field, 0));
        g03_field_kind kind = (g03_field_kind)PyLong_AsLong(PyTuple_GetItem(field, 1));
        void *place = call + PyLong_AsLong(PyTuple_GetItem(field, 2));
        plain = value && (kind == G03_LETTER    ? read_letter(value, place)
                          : kind == G03_INTEGER ? read_integer(value, place)
                          : kind == G03_REAL    ? read_real(value, place)
                                                : read_array(value, kind, place));
    }
    return plain;
}

/* plain_call(address, size, fields, given, ifail) runs the routine at that address, whose struct
 * has that size. Returns None if the arguments are not plain, and otherwise the bytes of the
 * outcome: none if there is nothing to report. `given` keeps the arrays alive meanwhile.
 */
static PyObject *plain_call(PyObject *self, PyObject *arguments) {
    unsigned long long address;
    Py_ssize_t size;
    PyObject *fields, *given;
    long long ifail;
    (void)self;
    if (!PyArg_ParseTuple(arguments, "KnO!O!L", &address, &size, &PyTuple_Type, &fields,
                          &PyDict_Type, &given, &ifail))
        return NULL;
    void *call = PyMem_Malloc((size_t)size);
    if (!call)
        return PyErr_NoMemory();
    g03_outcome outcome = {0};
    bool plain = read_fields(fields, given, call);
    if (plain) {
        PyThreadState *thread = PyEval_SaveThread();
        ((void (*)(const void *, isize, g03_outcome *))(uintptr_t)address)(call, ifail, &outcome);
        PyEval_RestoreThread(thread);
    }
    PyMem_Free(call);
    if (!plain)
        return PyErr_Occurred() ? NULL : Py_BuildValue("");
    bool eventful = outcome.ifail != 0 || outcome.verdict != G03_RETURN;
    return PyBytes_FromStringAndSize((const char *)&outcome, eventful ? sizeof outcome : 0);
}

void *g03_new_plain_call(void *array_type) {
    static PyMethodDef definition = {"plain_call", plain_call, METH_VARARGS, NULL};
    ndarray = array_type;
    array_struct = PyUnicode_InternFromString("__array_struct__");
    return array_struct ? PyCFunction_NewEx(&definition, NULL, NULL) : NULL;
}
