"""Transport along a size axis that keeps cohorts tight.

Here `content` is (layer, row, size class, cell), and layer 1 is numbers times size. Within a class
and cell, sizes are taken to be spread evenly over the widest interval that has the right mean and
fits in the class. Growth shifts that interval, and only the part past an edge changes class.
"""

include "common.pxi"

from libc.math cimport INFINITY, copysign


# Sizes are worked with as sums over a cell's individuals, so that no division waits for another.

cdef inline double half_width(double summed, double low, double high) noexcept nogil:
    return larger(smaller(summed - low, high - summed), ZERO)


# The next two leave 0/0 and 1/0 to `between_0_and_1`: a branch would keep the loops from
# vectorising. An empty cell gives a NaN, and so a share of 0.

cdef inline double between_0_and_1(double share) noexcept nogil:
    return smaller(larger(share, ZERO), ONE)


cdef inline double share_of_number(double overshoot, double half) noexcept nogil:
    return between_0_and_1(overshoot / (2 * half))


cdef inline double share_of_size(double share, double size, double mean) noexcept nogil:
    """The share of summed size held by `share` of the individuals, whose mean is `size`."""
    cdef double part = between_0_and_1(share * (size / mean))
    return part if share < ONE else ONE


cdef vectorised shift(
    source number, target summed, source gain, target gained, target by_number, target by_size,
    double low, double high, double floor, double ceiling, Py_ssize_t n, Py_ssize_t* moves,
) noexcept nogil:
    """Grow one class, and find the shares that leave it: positive upwards, negative downwards."""
    cdef Py_ssize_t i, ups = 0, downs = 0
    cdef double count, added, half, above, below, share, size, sign
    for i in range(n):
        count, added = number[i], number[i] * gain[i]
        half = half_width(summed[i], low * count, high * count)
        above = half - (ceiling * count - summed[i]) + added
        below = half - (summed[i] - floor * count) - added
        summed[i] += added
        gained[i] += added
        sign = copysign(ONE, above - below)
        share = share_of_number(larger(above, below), half)
        size = (high if above > below else low) * count + sign * larger(above, below) / 2
        by_number[i] = sign * share
        by_size[i] = sign * share_of_size(share, size, summed[i])
        ups += sign * share > 0
        downs += sign * share < 0
    moves[0] = ups
    moves[1] = downs


cdef vectorised hand_over(
    target origin, target destination, source share, double sign, Py_ssize_t n
) noexcept nogil:
    cdef Py_ssize_t i
    cdef double moved
    for i in range(n):
        moved = origin[i] * larger(sign * share[i], ZERO)
        origin[i] -= moved
        destination[i] += moved


cdef vectorised pass_up(
    target plane, target rising, source share, bint leaving, bint arriving, Py_ssize_t n
) noexcept nogil:
    """Swap the share that outgrows a class for what has come up from the class below."""
    cdef Py_ssize_t i
    cdef double moved
    if not leaving:
        for i in range(n):
            plane[i] += rising[i]
        return
    if not arriving:
        memset(rising, 0, n * sizeof(double))
    for i in range(n):
        moved = plane[i] * larger(share[i], ZERO)
        plane[i] = plane[i] - moved + rising[i]
        rising[i] = moved


cdef vectorised beyond(
    source number, source summed, target by_number, target by_size,
    double low, double high, double limit, double sign, Py_ssize_t n,
) noexcept nogil:
    """The shares of one class that lie above (sign 1) or below (sign -1) a limit."""
    cdef Py_ssize_t i
    cdef double half, overshoot, share
    for i in range(n):
        half = half_width(summed[i], low * number[i], high * number[i])
        overshoot = sign * (summed[i] - limit * number[i]) + half
        share = share_of_number(overshoot, half)
        by_number[i] = share
        by_size[i] = share_of_size(share, limit * number[i] + sign * overshoot / 2, summed[i])


cdef struct Row:
    double* first  # layer 0, size class 0
    unsigned char* occupied
    Py_ssize_t layers, layer_stride, sizes, cells


cdef inline double* plane(Row* row, Py_ssize_t layer, Py_ssize_t size) noexcept nogil:
    return row.first + layer * row.layer_stride + size * row.cells


cdef inline Row row_of(
    double[:, :, :, ::1] content, unsigned char[:, ::1] occupied, Py_ssize_t row
) noexcept nogil:
    return Row(
        &content[0, row, 0, 0], &occupied[row, 0], content.shape[0],
        content.shape[1] * content.shape[2] * content.shape[3], content.shape[2], content.shape[3],
    )


cdef double grow_row(
    Row row, const double* gain, const double* edges, const double* area, double* work
) noexcept nogil:
    cdef Py_ssize_t size, layer, n = row.cells
    cdef Py_ssize_t moves[2]
    cdef double* gained = work + 2 * n
    cdef double* rising = work + 3 * n  # held back until the next class has itself been shifted
    cdef bint arrived = False
    memset(gained, 0, n * sizeof(double))
    for size in range(row.sizes):
        moves[0] = moves[1] = 0
        if row.occupied[size]:
            shift(
                plane(&row, 0, size), plane(&row, 1, size), gain + size * n, gained, work, work + n,
                edges[size], edges[size + 1],
                edges[size] if size > 0 else -INFINITY,
                edges[size + 1] if size < row.sizes - 1 else INFINITY,
                n, moves,
            )
        for layer in range(row.layers):
            if moves[1]:
                hand_over(
                    plane(&row, layer, size), plane(&row, layer, size - 1),
                    work + (layer > 0) * n, -1, n,
                )
                row.occupied[size - 1] = True
            if moves[0] or arrived:
                pass_up(
                    plane(&row, layer, size), rising + layer * n, work + (layer > 0) * n,
                    moves[0] > 0, arrived, n,
                )
                row.occupied[size] = True
        arrived = moves[0] > 0
    return dot(gained, area, n)


cdef int check(
    double[:, :, :, ::1] content, unsigned char[:, ::1] occupied, const double[::1] edges,
    const double[::1] area, int threads,
) except -1:
    cdef Py_ssize_t size
    expect_threads(threads)
    if content.shape[0] < 2:
        raise ValueError("content needs two layers: numbers, and numbers times size")
    expect("occupied", (occupied.shape[0], occupied.shape[1]), (content.shape[1], content.shape[2]))
    expect_size("edges", edges.shape[0], content.shape[2] + 1)
    expect_size("area", area.shape[0], content.shape[3])
    for size in range(content.shape[2]):
        if not edges[size] < edges[size + 1]:
            raise ValueError(f"edges holds {edges[size + 1]} after {edges[size]}; expected a rise")
    return 0


cdef inline bint holds_any(unsigned char[:, ::1] occupied, Py_ssize_t row) noexcept nogil:
    cdef Py_ssize_t size
    for size in range(occupied.shape[1]):
        if occupied[row, size]:
            return True
    return False


def grow(
    double[:, :, :, ::1] content,
    unsigned char[:, ::1] occupied,
    const double[:, :, ::1] gain,
    const Py_ssize_t[::1] gain_of,
    const double[::1] edges,
    const double[::1] area,
    int threads,
):
    """Add `gain[gain_of[row], size class, cell]` to every individual's size, in place.

    The end classes are open, so nothing is lost. Returns the size added, by row.
    """
    cdef Py_ssize_t row, rows = content.shape[1], n = content.shape[3]
    check(content, occupied, edges, area, threads)
    expect("a gain field", (gain.shape[1], gain.shape[2]), (content.shape[2], n))
    expect_size("gain_of", gain_of.shape[0], rows)
    expect_indices("gain_of", gain_of, 0, gain.shape[0])
    growth = np.zeros(rows)
    cdef double[::1] added = growth
    cdef double[:, ::1] scratch = np.empty((threads, (3 + content.shape[0]) * n))
    for row in prange(rows, nogil=True, num_threads=threads, schedule="dynamic"):
        if holds_any(occupied, row):
            added[row] = grow_row(
                row_of(content, occupied, row), &gain[gain_of[row], 0, 0], &edges[0], &area[0],
                &scratch[threadid(), 0],
            )
    return growth


cdef void cut_row(
    Row row, Row destination, bint removing, double limit, double sign, const double* edges,
    const double* area, double* work, double* removed,
) noexcept nogil:
    cdef Py_ssize_t size, layer, n = row.cells
    cdef double* into
    for size in range(row.sizes):
        if not row.occupied[size]:
            continue
        if sign > 0 and edges[size + 1] <= limit and size < row.sizes - 1:
            continue
        if sign < 0 and edges[size] >= limit and size > 0:
            continue
        beyond(
            plane(&row, 0, size), plane(&row, 1, size), work, work + n,
            edges[size], edges[size + 1], limit, sign, n,
        )
        for layer in range(row.layers):
            into = work + 2 * n if removing else plane(&destination, layer, size)
            if removing:
                memset(into, 0, n * sizeof(double))
            hand_over(plane(&row, layer, size), into, work + (layer > 0) * n, 1, n)
            if removing:
                removed[layer] += dot(into, area, n)
        destination.occupied[size] = True


def cut(
    double[:, :, :, ::1] content,
    unsigned char[:, ::1] occupied,
    const Py_ssize_t[::1] origins,
    const Py_ssize_t[::1] destinations,
    const double[::1] limit,
    bint above,
    const double[::1] edges,
    const double[::1] area,
    int threads,
):
    """Move those above (or below) each origin row's size limit to its destination row.

    With no `destinations` they are removed, and their totals returned by (origin, layer).
    """
    cdef Py_ssize_t k, count = origins.shape[0]
    cdef bint removing = destinations is None
    check(content, occupied, edges, area, threads)
    expect_size("limit", limit.shape[0], count)
    for k in range(count):
        if limit[k] != limit[k]:
            raise ValueError("limit holds a NaN; expected sizes")
    expect_indices("origins", origins, 0, content.shape[1])
    rows = np.asarray(origins).tolist()
    if not removing:
        expect_size("destinations", destinations.shape[0], count)
        expect_indices("destinations", destinations, 0, content.shape[1])
        rows += np.asarray(destinations).tolist()
    if len(set(rows)) < len(rows):
        raise ValueError("origins and destinations must all be different rows")
    taken = np.zeros((count, content.shape[0]))
    cdef double[:, ::1] removed = taken
    cdef double[:, ::1] scratch = np.empty((threads, 3 * content.shape[3]))
    for k in prange(count, nogil=True, num_threads=threads, schedule="dynamic"):
        cut_row(
            row_of(content, occupied, origins[k]),
            row_of(content, occupied, origins[k] if removing else destinations[k]),
            removing, limit[k], 1 if above else -1, &edges[0], &area[0],
            &scratch[threadid(), 0], &removed[k, 0],
        )
    return taken
