"""Predators that take turns at the prey in their cell."""

include "common.pxi"


def hunt(
    const Py_ssize_t[::1] cells,
    const double[::1] appetite,
    const double[::1] prey,
    double half_saturation,
    double room,
    int threads,
):
    """The prey eaten in each cell, if its predators feed one by one on what the others left.

    Each takes its appetite times prey / (half_saturation + prey), but no more than the share `room`
    of it, nor more than there is. Amounts are per area, and turns go in the order given.
    """
    cdef Py_ssize_t count = cells.shape[0], places = prey.shape[0], k, cell
    expect_threads(threads)
    expect_size("appetite", appetite.shape[0], count)
    expect_indices("cells", cells, 0, places)

    # A linked list for each cell, so that one thread has the whole cell.
    cdef Py_ssize_t[::1] first = np.full(places, -1, np.intp)
    cdef Py_ssize_t[::1] following = np.empty(count, np.intp)
    for k in range(count - 1, -1, -1):
        following[k] = first[cells[k]]
        first[cells[k]] = k

    amounts = np.zeros(places)
    cdef double[::1] eaten = amounts
    cdef double left, level
    for cell in prange(places, nogil=True, num_threads=threads, schedule="static", chunksize=64):
        k = first[cell]
        while k >= 0 and eaten[cell] < prey[cell]:
            left = prey[cell] - eaten[cell]
            level = smaller(left / (half_saturation + left), room)
            eaten[cell] = smaller(eaten[cell] + appetite[k] * level, prey[cell])
            k = following[k]
    return amounts
