"""Multiplying a stock's classes by maps: mortality, and gains in proportion to what is there."""

include "common.pxi"


cdef vectorised rescale(
    target plane, source change, target difference, source area, Py_ssize_t n, double* total
) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        difference[i] = plane[i] * change[i]
        plane[i] += difference[i]
    total[0] = dot(difference, area, n)


def scale(
    double[:, :, ::1] content,
    const Py_ssize_t[::1] classes,
    const double[:, ::1] change,
    const Py_ssize_t[::1] change_of,
    const double[::1] area,
    int threads,
):
    """Multiply each listed class by 1 + `change[change_of[class]]`, in place.

    Returns what that added, by (layer, class).
    """
    cdef Py_ssize_t k, layer, c, layers = content.shape[0], n = content.shape[2]
    expect_threads(threads)
    expect("area", (area.shape[0],), (n,))
    expect("a map of change", (change.shape[1],), (n,))
    expect("change_of", (change_of.shape[0],), (content.shape[1],))
    expect_indices("change_of", change_of, 0, change.shape[0])
    expect_classes(classes, content.shape[1])
    gains = np.zeros((layers, content.shape[1]))
    cdef double[:, ::1] added = gains
    cdef double[:, ::1] scratch = np.empty((threads, n))
    for k in prange(classes.shape[0], nogil=True, num_threads=threads, schedule="static"):
        c = classes[k]
        for layer in range(layers):
            rescale(
                &content[layer, c, 0], &change[change_of[c], 0], &scratch[threadid(), 0],
                &area[0], n, &added[layer, c],
            )
    return gains
