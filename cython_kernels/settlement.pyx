"""Take many predators' claims out of one prey stock at once."""

include "common.pxi"

from libc.math cimport INFINITY, NAN


cdef vectorised press(
    target pressure, source fraction, double selected, Py_ssize_t n
) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        pressure[i] += selected * fraction[i]


cdef vectorised ration_out(target pressure, target honoured, Py_ssize_t n) noexcept nogil:
    """Turn the summed claims into the share that survives and the share of a claim honoured."""
    cdef Py_ssize_t i
    for i in range(n):
        honoured[i] = 1 / larger(pressure[i], 1)
        pressure[i] = 1 - smaller(pressure[i], 1)


cdef vectorised take(
    target taken, source prey, source fraction, source honoured, double selected, Py_ssize_t n
) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        taken[i] += prey[i] * (selected * fraction[i] * honoured[i])


cdef vectorised thin(target prey, target before, source survival, Py_ssize_t n) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        before[i] += prey[i]
        prey[i] *= survival[i]


cdef Py_ssize_t end_of_run(
    const double[:, ::1] selectivity, const Py_ssize_t[::1] classes, Py_ssize_t first
) noexcept nogil:
    """Where the classes stop being selected like the first. Such a run is dealt with as one."""
    cdef Py_ssize_t k, term
    for k in range(first + 1, classes.shape[0]):
        for term in range(selectivity.shape[0]):
            if selectivity[term, classes[k]] != selectivity[term, classes[first]]:
                return k
    return classes.shape[0]


cdef vectorised portion(
    target fraction, source wanted, source there, Py_ssize_t n, Py_ssize_t* senseless
) noexcept nogil:
    cdef Py_ssize_t i, count = 0
    for i in range(n):
        fraction[i] = smaller(wanted[i], there[i]) / there[i] if there[i] != 0 else 0
        count += not ((wanted[i] >= 0) & (wanted[i] < INFINITY))
    senseless[0] += count


def fractions(
    const double[:, ::1] wanted, const double[:, ::1] there, const double[::1] area, int threads
):
    """The fraction of the prey that each claim asks for, by (term, cell), and the total wanted.

    The total is NaN if any amount is negative, infinite or NaN.
    """
    cdef Py_ssize_t term, senseless = 0, n = wanted.shape[1]
    cdef double total = 0
    expect_threads(threads)
    expect("there", (there.shape[0], there.shape[1]), (wanted.shape[0], n))
    expect_size("area", area.shape[0], n)
    asked = np.empty((wanted.shape[0], n))
    cdef double[:, ::1] fraction = asked
    with nogil:
        for term in range(wanted.shape[0]):
            portion(&fraction[term, 0], &wanted[term, 0], &there[term, 0], n, &senseless)
            total += dot(&wanted[term, 0], &area[0], n)
    return asked, NAN if senseless else total


def selected(
    const double[:, ::1] amounts, const Py_ssize_t[::1] classes, const double[:, ::1] selectivity,
    int threads,
):
    """The sum of the listed classes, each times `selectivity[term, class]`, by (term, cell)."""
    cdef Py_ssize_t start = 0, end, k, term, n = amounts.shape[1], terms = selectivity.shape[0]
    expect_threads(threads)
    expect("selectivity", (terms, selectivity.shape[1]), (terms, amounts.shape[0]))
    expect_classes(classes, amounts.shape[0])
    maps = np.zeros((terms, n))
    cdef double[:, ::1] there = maps
    cdef double[::1] alike = np.empty(n)
    with nogil:
        while start < classes.shape[0]:
            end = end_of_run(selectivity, classes, start)
            memset(&alike[0], 0, n * sizeof(double))
            for k in range(start, end):
                press(&alike[0], &amounts[classes[k], 0], 1, n)
            for term in range(terms):
                if selectivity[term, classes[start]] != 0:
                    press(&there[term, 0], &alike[0], selectivity[term, classes[start]], n)
            start = end
    return maps


def settle(
    double[:, :, ::1] content,
    const Py_ssize_t[::1] classes,
    const double[:, ::1] selectivity,
    const double[:, ::1] fraction,
    int threads,
):
    """Remove `selectivity[term, class] * fraction[term, cell]` of the listed classes, in place.

    Where the terms ask for more than all of a class, they share it in proportion. Returns what
    each took, by (term, layer, cell).
    """
    cdef Py_ssize_t layers = content.shape[0], n = content.shape[2], terms = fraction.shape[0]
    cdef Py_ssize_t block, first, size, start, end, k, c, term, layer
    cdef double* pressure
    cdef double* alike
    cdef double* honoured
    expect_threads(threads)
    expect("selectivity", (selectivity.shape[0], selectivity.shape[1]), (terms, content.shape[1]))
    expect("fraction", (terms, fraction.shape[1]), (terms, n))
    expect_classes(classes, content.shape[1])
    receipts = np.zeros((terms, layers, n))
    cdef double[:, :, ::1] taken = receipts
    cdef double[:, :, ::1] scratch = np.empty((threads, 3, BLOCK))
    for block in prange((n + BLOCK - 1) // BLOCK, nogil=True, num_threads=threads):
        first = block * BLOCK
        size = min(BLOCK, n - first)
        pressure = &scratch[threadid(), 0, 0]
        honoured = &scratch[threadid(), 1, 0]
        alike = &scratch[threadid(), 2, 0]
        start = 0
        while start < classes.shape[0]:
            end = end_of_run(selectivity, classes, start)
            c = classes[start]
            memset(pressure, 0, size * sizeof(double))
            for term in range(terms):
                if selectivity[term, c] != 0:
                    press(pressure, &fraction[term, first], selectivity[term, c], size)
            ration_out(pressure, honoured, size)
            for layer in range(layers):
                memset(alike, 0, size * sizeof(double))
                for k in range(start, end):
                    thin(&content[layer, classes[k], first], alike, pressure, size)
                for term in range(terms):
                    if selectivity[term, c] != 0:
                        take(
                            &taken[term, layer, first], alike, &fraction[term, first], honoured,
                            selectivity[term, c], size,
                        )
            start = end
    return receipts
