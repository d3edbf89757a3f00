"""Gains and losses of a stock's classes, given as maps."""

include "common.pxi"


cdef vectorised rescale(
    target plane, source change, source area, Py_ssize_t n, double* total
) noexcept nogil:
    """What it adds is summed as `dot` would, on the way."""
    cdef double lanes[LANES]
    cdef double difference[LANES]
    cdef Py_ssize_t i, lane, whole = n // LANES
    total[0] = 0
    for lane in range(LANES):
        lanes[lane] = 0
    for i in range(whole):
        for lane in range(LANES):
            difference[lane] = plane[i * LANES + lane] * change[i * LANES + lane]
            lanes[lane] += difference[lane] * area[i * LANES + lane]
            plane[i * LANES + lane] += difference[lane]
    for i in range(whole * LANES, n):
        total[0] += plane[i] * change[i] * area[i]
        plane[i] += plane[i] * change[i]
    for lane in range(LANES):
        total[0] += lanes[lane]


cdef inline bint is_zero(const double* values, Py_ssize_t n) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        if values[i] != 0:
            return False
    return True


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
    """`name` is that of `map_of`."""
    expect_threads(threads)
    expect_size("area", area.shape[0], n)
    expect_size("each map", maps.shape[1], n)
    expect_size(name, map_of.shape[0], count)
    expect_indices(name, map_of, 0, maps.shape[0])
    expect_classes(classes, count)
    return 0


def scale(
    double[:, :, ::1] content,
    const Py_ssize_t[::1] classes,
    const double[:, ::1] change,
    const Py_ssize_t[:, ::1] change_of,
    const double[::1] area,
    int threads,
):
    """Multiply each listed class by 1 + `change[change_of[turn, class]]` in turns, in place.

    A map goes through all the turns while it is in the cache. Returns what was added, by (turn,
    layer).
    """
    cdef Py_ssize_t layers = content.shape[0], count = content.shape[1], n = content.shape[2]
    cdef Py_ssize_t k, layer, turn, c, turns = change_of.shape[0]
    for turn in range(turns):
        check(count, n, classes, "change_of", change, change_of[turn], area, threads)
    totals = np.zeros((turns, layers, count + 1))  # by class, and then in all
    cdef double[:, :, ::1] added = totals
    cdef bytearray acts = bytearray(change.shape[0])
    cdef char* does_act = acts
    with nogil:
        for k in range(change.shape[0]):
            does_act[k] = not is_zero(&change[k, 0], n)
        for k in prange(classes.shape[0], num_threads=threads, schedule="static"):
            c = classes[k]
            for layer in range(layers):
                for turn in range(turns):
                    if does_act[change_of[turn, c]]:
                        rescale(
                            &content[layer, c, 0], &change[change_of[turn, c], 0], &area[0], n,
                            &added[turn, layer, c],
                        )
        for k in range(turns * layers):
            added[k // layers, k % layers, count] = total_of(
                &added[k // layers, k % layers, 0], classes
            )
    return totals[:, :, count]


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
    check(content.shape[1], n, classes, "fraction_of", fraction, fraction_of, area, threads)
    expect_size("place_of", place_of.shape[0], content.shape[1])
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
    return np.array([total_of(&removed[layer, 0], classes) for layer in range(layers)]), maps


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
    check(layer.shape[0], n, classes, "gain_of", gain, gain_of, area, threads)
    expect_size("share", share.shape[0], n)
    cdef double[::1] scratch = np.empty(threads * n + layer.shape[0])
    cdef double* added = &scratch[0] + threads * n
    for k in prange(classes.shape[0], nogil=True, num_threads=threads, schedule="static"):
        c = classes[k]
        put_in(
            &layer[c, 0], &gain[gain_of[c], 0], &share[0], &scratch[threadid() * n], &area[0], n,
            added + c,
        )
    return total_of(added, classes)
