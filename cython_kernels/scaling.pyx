"""Gains and losses of a stock's classes, given as maps."""

include "common.pxi"


cdef vectorised rescale(
    target plane, source change, target difference, source area, Py_ssize_t n, double* total
) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        difference[i] = plane[i] * change[i]
        plane[i] += difference[i]
    total[0] = dot(difference, area, n)


cdef vectorised take_out(
    target plane, source fraction, target taken, source area, Py_ssize_t n, double* total
) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        taken[i] = plane[i] * fraction[i]
        plane[i] -= taken[i]
    total[0] = dot(taken, area, n)


cdef vectorised put_in(
    target plane, source gain, source share, target added, source area, Py_ssize_t n, double* total
) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        added[i] = gain[i] * share[i]
        plane[i] += added[i]
    total[0] = dot(added, area, n)


cdef int check(
    Py_ssize_t count, Py_ssize_t n, const Py_ssize_t[::1] classes, str name,
    const double[:, ::1] maps, const Py_ssize_t[::1] map_of, const double[::1] area, int threads,
) except -1:
    expect_threads(threads)
    expect("area", (area.shape[0],), (n,))
    expect(f"a map of {name}", (maps.shape[1],), (n,))
    expect(f"{name}_of", (map_of.shape[0],), (count,))
    expect_indices(f"{name}_of", map_of, 0, maps.shape[0])
    expect_classes(classes, count)
    return 0


def scale(
    double[:, :, ::1] content,
    const Py_ssize_t[::1] classes,
    const double[:, ::1] change,
    const Py_ssize_t[::1] change_of,
    const double[::1] area,
    int threads,
):
    """Multiply each listed class by 1 + `change[change_of[class]]`, in place.

    Returns what that added, by layer.
    """
    cdef Py_ssize_t k, layer, c, layers = content.shape[0], n = content.shape[2]
    check(content.shape[1], n, classes, "change", change, change_of, area, threads)
    cdef double[:, ::1] added = np.zeros((layers, content.shape[1]))
    cdef double[:, ::1] scratch = np.empty((threads, n))
    for k in prange(classes.shape[0], nogil=True, num_threads=threads, schedule="static"):
        c = classes[k]
        for layer in range(layers):
            rescale(
                &content[layer, c, 0], &change[change_of[c], 0], &scratch[threadid(), 0],
                &area[0], n, &added[layer, c],
            )
    return by_layer(added, classes)


def withdraw(
    double[:, :, ::1] content,
    const Py_ssize_t[::1] classes,
    const double[:, ::1] fraction,
    const Py_ssize_t[::1] fraction_of,
    const Py_ssize_t[::1] place_of,
    Py_ssize_t places,
    const double[::1] area,
    int threads,
):
    """Remove `fraction[fraction_of[class]]` of each listed class, in place.

    Returns the totals removed by layer, and the maps by (layer, `place_of[class]`, cell).
    """
    cdef Py_ssize_t k, layer, c, layers = content.shape[0], n = content.shape[2]
    check(content.shape[1], n, classes, "fraction", fraction, fraction_of, area, threads)
    expect("place_of", (place_of.shape[0],), (content.shape[1],))
    expect_indices("place_of", place_of, 0, places)
    expect_classes(np.asarray(place_of).take(classes), places)
    maps = np.zeros((layers, places, n))
    cdef double[:, :, ::1] taken = maps
    cdef double[:, ::1] removed = np.zeros((layers, content.shape[1]))
    for k in prange(classes.shape[0], nogil=True, num_threads=threads, schedule="static"):
        c = classes[k]
        for layer in range(layers):
            take_out(
                &content[layer, c, 0], &fraction[fraction_of[c], 0], &taken[layer, place_of[c], 0],
                &area[0], n, &removed[layer, c],
            )
    return by_layer(removed, classes), maps


def deposit(
    double[:, ::1] layer,
    const Py_ssize_t[::1] classes,
    const double[:, ::1] gain,
    const Py_ssize_t[::1] gain_of,
    const double[::1] share,
    const double[::1] area,
    int threads,
):
    """Add `gain[gain_of[class]]` times a map of shares to each listed class; return the total."""
    cdef Py_ssize_t k, c, n = layer.shape[1]
    check(layer.shape[0], n, classes, "gain", gain, gain_of, area, threads)
    expect("share", (share.shape[0],), (n,))
    cdef double[:, ::1] added = np.zeros((1, layer.shape[0])), scratch = np.empty((threads, n))
    for k in prange(classes.shape[0], nogil=True, num_threads=threads, schedule="static"):
        c = classes[k]
        put_in(
            &layer[c, 0], &gain[gain_of[c], 0], &share[0], &scratch[threadid(), 0], &area[0], n,
            &added[0, c],
        )
    return by_layer(added, classes).item()
