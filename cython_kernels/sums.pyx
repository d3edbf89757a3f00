"""Sums over a stock's cells and over its classes."""

include "common.pxi"


cdef vectorised measure(
    source plane, source area, Py_ssize_t n, double* total, double* lowest
) noexcept nogil:
    cdef Py_ssize_t i, below = 0
    total[0] = dot(plane, area, n)
    for i in range(n):  # a count vectorises, and a minimum does not
        below += plane[i] < 0
    for i in range(n if below else 0):
        lowest[0] = smaller(plane[i], lowest[0])


cdef vectorised weighted(source plane, source area, Py_ssize_t n, double* total) noexcept nogil:
    total[0] = dot(plane, area, n)


cdef vectorised count_finite(source values, Py_ssize_t n, Py_ssize_t* found) noexcept nogil:
    cdef Py_ssize_t i, count = 0
    for i in range(n):
        count += values[i] - values[i] == 0
    found[0] = count


cdef vectorised accumulate(target out, source plane, double weight, Py_ssize_t n) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        out[i] += weight * plane[i]


def all_finite(const double[::1] values, int threads):
    """Whether no value is a NaN or an infinity."""
    cdef Py_ssize_t found = 0
    expect_threads(threads)
    with nogil:
        count_finite(&values[0], values.shape[0], &found)
    return found == values.shape[0]


def integrate(const double[:, ::1] maps, const double[::1] area, int threads):
    """The integral of each map over the area."""
    cdef Py_ssize_t k
    expect_threads(threads)
    expect_size("area", area.shape[0], maps.shape[1])
    sums = np.empty(maps.shape[0])
    cdef double[::1] total = sums
    with nogil:
        for k in range(maps.shape[0]):
            weighted(&maps[k, 0], &area[0], maps.shape[1], &total[k])
    return sums


def totals(
    const double[:, :, ::1] content, const Py_ssize_t[::1] classes, const double[::1] area,
    int threads,
):
    """Integrate the listed classes over area.

    Returns the totals by (layer, class) and by layer, each layer's lowest value if that is negative
    and else 0, and whether each class holds anything.
    """
    cdef Py_ssize_t k, layer, c, layers = content.shape[0], n = content.shape[2]
    expect_threads(threads)
    expect_size("area", area.shape[0], n)
    expect_classes(classes, content.shape[1])
    measured, summed = np.zeros((2, layers, content.shape[1])), np.zeros((2, layers))
    held = np.zeros(content.shape[1], np.bool_)
    cdef double[:, :, ::1] by_class = measured
    cdef double[:, ::1] by_layer = summed
    cdef unsigned char[::1] holds = held.view(np.uint8)
    with nogil:
        for k in prange(classes.shape[0], num_threads=threads, schedule="static"):
            c = classes[k]
            for layer in range(layers):
                measure(
                    &content[layer, c, 0], &area[0], n, &by_class[0, layer, c],
                    &by_class[1, layer, c],
                )
        for k in range(classes.shape[0]):
            c = classes[k]
            for layer in range(layers):
                by_layer[0, layer] += by_class[0, layer, c]
                by_layer[1, layer] = smaller(by_class[1, layer, c], by_layer[1, layer])
                holds[c] |= by_class[0, layer, c] != 0
    return measured[0], summed[0], summed[1], held


def gather(
    const double[:, ::1] layer,
    const Py_ssize_t[::1] classes,
    const double[::1] weight,
    const Py_ssize_t[::1] group_of,
    Py_ssize_t groups,
    int threads,
):
    """Add the listed classes of one layer, each times its weight, into (group, cell) maps."""
    cdef Py_ssize_t k, c, first, size, n = layer.shape[1]
    expect_threads(threads)
    expect_size("weight", weight.shape[0], layer.shape[0])
    expect_size("group_of", group_of.shape[0], layer.shape[0])
    expect_classes(classes, layer.shape[0])
    expect_indices("group_of", group_of, 0, groups)
    maps = np.empty((groups, n))
    cdef double[:, ::1] out = maps
    cdef Py_ssize_t part = max(padded(n // threads + 1), BLOCK)  # long runs are fetched fastest
    for first in prange(0, n, part, nogil=True, num_threads=threads):
        size = min(part, n - first)
        for k in range(groups):
            memset(&out[k, first], 0, size * sizeof(double))
        for k in range(classes.shape[0]):
            c = classes[k]
            if weight[c] != 0:
                accumulate(&out[group_of[c], first], &layer[c, first], weight[c], size)
    return maps
