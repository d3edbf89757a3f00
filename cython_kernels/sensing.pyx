"""What a school makes of its surroundings (Reed & Balchen 1982, 3.4 d)."""

include "common.pxi"

from libc.math cimport INFINITY, fabs, sqrt


cdef vectorised smear(
    target out, source field, source taps, Py_ssize_t reach, Py_ssize_t apart, Py_ssize_t n
) noexcept nogil:
    cdef Py_ssize_t k, i
    for i in range(n):
        out[i] = taps[0] * field[i]
    for k in range(1, reach + 1):
        for i in range(n):
            out[i] += taps[k] * (field[i - k * apart] + field[i + k * apart])


cdef void rescale(
    double* field, const unsigned char* wet, Py_ssize_t n, double low, double high
) noexcept nogil:
    cdef Py_ssize_t i
    cdef double per_span = 1 / (high - low) if high - low > 1e-9 * fabs(high) else 0
    for i in range(n):  # a span within rounding is no gradient
        field[i] = (field[i] - low) * per_span if wet[i] else 0


def sense(
    const double[:, :, ::1] fields,
    const unsigned char[:, ::1] wet,
    const double[::1] along_y,
    const double[::1] along_x,
    int threads,
):
    """Average (field, y, x) over the wet cells nearby, and scale each to 0-1 over the sea.

    `along_y` and `along_x` are the weights of the cells 0, 1, 2... places away.
    """
    cdef Py_ssize_t count = fields.shape[0], ny = fields.shape[1], nx = fields.shape[2], k, j, i
    cdef Py_ssize_t reach_y = along_y.shape[0] - 1, reach_x = along_x.shape[0] - 1
    cdef Py_ssize_t row = nx + reach_x, size = ny * row, pad = (reach_y + 1) * row
    cdef double low, high
    expect_threads(threads)
    expect("wet", (wet.shape[0], wet.shape[1]), (ny, nx))
    if min(reach_x, reach_y) < 0:
        raise ValueError("along_y and along_x each need the weight of the cell itself")
    scaled = np.zeros((count, ny, nx))
    cdef double[:, :, ::1] out = scaled
    # Zeros lie between the rows and round each map, so that the loops need no test at the edges.
    cdef double[:, ::1] maps = np.zeros((4, size + 2 * pad))
    cdef double* given = &maps[0, pad]
    cdef double* half_done = &maps[1, pad]
    cdef double* done = &maps[2, pad]
    cdef double* weight = &maps[3, pad]
    with nogil:
        for k in range(-1, count):  # first the sea itself, for the sum of the weights
            for j in range(ny):
                for i in range(nx):
                    given[j * row + i] = (1 if k < 0 else fields[k, j, i]) if wet[j, i] else 0
            smear(half_done, given, &along_y[0], reach_y, row, size)
            smear(weight if k < 0 else done, half_done, &along_x[0], reach_x, 1, size)
            if k < 0:
                continue
            low, high = INFINITY, -INFINITY
            for j in range(ny):
                for i in range(nx):
                    if wet[j, i]:
                        out[k, j, i] = done[j * row + i] / weight[j * row + i]
                        low, high = smaller(low, out[k, j, i]), larger(high, out[k, j, i])
            rescale(&out[k, 0, 0], &wet[0, 0], ny * nx, low, high)
    return scaled


cdef vectorised differences(
    target slope, source field, source per_metre, Py_ssize_t apart, Py_ssize_t n
) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n - apart):
        slope[i + apart] = (field[i + apart] - field[i]) * per_metre[i] if per_metre[i] else 0
    for i in range(n - apart):
        slope[i] += slope[i + apart]


def slopes(const double[:, ::1] fields, const double[:, :, ::1] per_metre, int threads):
    """Centred differences of (field, cell), as (x or y, field, cell).

    `per_metre`, by (x or y, y, x), weighs the rise from each cell to the next; 0 leaves it out.
    """
    cdef Py_ssize_t k, n = fields.shape[1], nx = per_metre.shape[2]
    expect_threads(threads)
    expect("per_metre", (per_metre.shape[0], per_metre.shape[1] * nx), (2, n))
    result = np.zeros((2, fields.shape[0], n))
    cdef double[:, :, ::1] slope = result
    with nogil:
        for k in range(fields.shape[0]):
            differences(&slope[0, k, 0], &fields[k, 0], &per_metre[0, 0, 0], 1, n)
            differences(&slope[1, k, 0], &fields[k, 0], &per_metre[1, 0, 0], nx, n)
    return result


cdef vectorised saturate(
    target x, target y, source pull_x, source pull_y, source speed, Py_ssize_t n
) noexcept nogil:
    cdef Py_ssize_t i
    cdef double share
    for i in range(n):
        share = speed[i] / sqrt(1 + pull_x[i] * pull_x[i] + pull_y[i] * pull_y[i])
        x[i], y[i] = share * pull_x[i], share * pull_y[i]


def follow(const double[::1] x, const double[::1] y, const double[::1] speed, int threads):
    """Velocities along a pull: near the full speed for a strong one, and 71% of it for one of 1."""
    cdef Py_ssize_t block, first, n = x.shape[0]
    expect_threads(threads)
    expect_size("y", y.shape[0], n)
    expect_size("speed", speed.shape[0], n)
    result = np.empty((2, n))
    cdef double[:, ::1] velocity = result
    for block in prange((n + BLOCK - 1) // BLOCK, nogil=True, num_threads=threads):
        first = block * BLOCK
        saturate(
            &velocity[0, first], &velocity[1, first], &x[first], &y[first], &speed[first],
            min(BLOCK, n - first),
        )
    return result


def join_neighbours(
    const double[:, ::1] density, const unsigned char[:, ::1] wet, double threshold, int threads
):
    """The cells below a density, sparsest first, and for each the densest of its eight neighbours.

    A cell with no denser neighbour is left out. No fish cuts a corner between two land cells.
    """
    cdef Py_ssize_t ny = density.shape[0], nx = density.shape[1], j, i, y, x, count = 0
    cdef double best
    expect_threads(threads)
    expect("wet", (wet.shape[0], wet.shape[1]), (ny, nx))
    moves = np.empty((2, ny * nx), np.intp)
    cdef Py_ssize_t[:, ::1] cells = moves
    with nogil:
        for j in range(ny):
            for i in range(nx):
                best = density[j, i]
                if not 0 < best < threshold:
                    continue
                for y in range(max(j - 1, 0), min(j + 2, ny)):
                    for x in range(max(i - 1, 0), min(i + 2, nx)):
                        if density[y, x] > best and (wet[y, i] or wet[j, x]):
                            best = density[y, x]
                            cells[0, count], cells[1, count] = j * nx + i, y * nx + x
                count += best > density[j, i]
    order = np.asarray(density).take(moves[0, :count]).argsort(kind="stable")
    return moves[0].take(order), moves[1].take(order)
