"""Moving individuals through a C-grid."""

include "common.pxi"

from libc.math cimport fabs


cdef struct Cell:  # all that an individual needs of one, side by side in memory
    double west, east, south, north  # the current on its faces
    double dx, dy


cdef struct Sea:
    Py_ssize_t nx, ny
    const Cell* cells
    const double* face_length  # (2, ny + 1, nx + 1)


cdef enum:
    STRIP = 128  # individuals that take each sub-step together


cdef struct Strip:  # those still on their way, side by side so that the arithmetic vectorises
    int who[STRIP]
    int i[STRIP]  # AVX2 can turn doubles into integers of this size only
    int j[STRIP]
    int crosses[STRIP]  # whether the move ends in another cell
    double x[STRIP]
    double y[STRIP]
    double swim_x[STRIP]
    double swim_y[STRIP]
    double remaining[STRIP]
    double west[STRIP]  # the current on the faces of each one's cell
    double east[STRIP]
    double south[STRIP]
    double north[STRIP]
    double dx[STRIP]
    double dy[STRIP]
    double to_x[STRIP]
    double to_y[STRIP]


cdef inlined look(Strip* strip, Py_ssize_t count, Sea sea) noexcept nogil:
    """Note each one's cell, the cell's size, and the current on its faces."""
    cdef Py_ssize_t n
    cdef int number[STRIP]
    cdef const Cell* cell
    for n in range(count):
        strip.i[n], strip.j[n] = <int>strip.x[n], <int>strip.y[n]
        number[n] = strip.j[n] * <int>sea.nx + strip.i[n]
    for n in range(count):
        cell = sea.cells + number[n]
        strip.west[n], strip.east[n], strip.dx[n] = cell.west, cell.east, cell.dx
        strip.south[n], strip.north[n], strip.dy[n] = cell.south, cell.north, cell.dy


cdef inlined pace(
    Strip* strip, Py_ssize_t count, Py_ssize_t* too_fast, Py_ssize_t* going
) noexcept nogil:
    """Aim at places half a cell away at most. Count those too fast, and those not yet there."""
    cdef Py_ssize_t n, senseless = 0, unfinished = 0
    cdef double x, y, u, v, speed, duration, remaining
    for n in range(count):
        x, y, remaining = strip.x[n], strip.y[n], strip.remaining[n]
        u = strip.west[n] + (x - strip.i[n]) * (strip.east[n] - strip.west[n]) + strip.swim_x[n]
        v = strip.south[n] + (y - strip.j[n]) * (strip.north[n] - strip.south[n]) + strip.swim_y[n]
        u, v = u / strip.dx[n], v / strip.dy[n]
        speed = fabs(u) + fabs(v)
        senseless += not speed * remaining < MOST_SUB_STEPS
        duration = remaining if speed * remaining <= 0.5 else 0.5 / speed
        strip.to_x[n], strip.to_y[n] = x + u * duration, y + v * duration
        strip.remaining[n] = remaining - duration
        unfinished += remaining - duration > 0
    too_fast[0], going[0] = senseless, unfinished


cdef inline int cell_at(double place) noexcept nogil:
    return <int>(place if place >= 0 else -1)


cdef inline int cross(
    double* to, double start, int cell, const double* low_face, Py_ssize_t apart
) noexcept nogil:
    """Give up a move along one axis if a closed face is in the way; return the new cell."""
    cdef int reached = cell_at(to[0])
    cdef bint is_open = low_face[(reached > cell) * apart] > 0
    if (reached == cell) + is_open:  # one test, which nearly always passes
        return reached
    to[0] = start
    return cell


cdef inlined meet_faces(
    Strip* strip, Py_ssize_t count, Sea sea, unsigned char* gone
) noexcept nogil:
    """Stop moves at the coast, and flag those that leave the grid.

    The few that change cell are listed first, since a processor cannot guess which they are.
    """
    cdef Py_ssize_t n, k, i, j, listed = 0, row = sea.nx + 1
    cdef int crossing[STRIP]
    cdef const double* faces
    for n in range(count):
        i, j = cell_at(strip.to_x[n]), cell_at(strip.to_y[n])
        strip.crosses[n] = (<int>i != strip.i[n]) | (<int>j != strip.j[n])
    for n in range(count):
        crossing[listed] = n
        listed += strip.crosses[n]
    for k in range(listed):
        n = crossing[k]
        faces = sea.face_length + strip.j[n] * row
        i = cross(&strip.to_x[n], strip.x[n], strip.i[n], faces + strip.i[n], 1)
        if <size_t>i < <size_t>sea.nx:
            j = cross(&strip.to_y[n], strip.y[n], strip.j[n], faces + row * (sea.ny + 1) + i, row)
            if <size_t>j < <size_t>sea.ny:
                continue
        gone[strip.who[n]], strip.to_x[n], strip.to_y[n], strip.remaining[n] = True, 0, 0, 0


cdef vectorised travel(
    const Sea* whole, target x, target y, source swim_x, source swim_y, unsigned char* gone,
    Py_ssize_t count, double duration, unsigned char* too_fast,
) noexcept nogil:
    cdef Sea sea = whole[0]
    cdef Strip strip
    cdef Py_ssize_t n, k, going, senseless, step
    for n in range(count):
        strip.who[n], strip.remaining[n], strip.x[n], strip.y[n] = n, duration, x[n], y[n]
        strip.swim_x[n], strip.swim_y[n] = swim_x[n], swim_y[n]
    for step in range(MOST_SUB_STEPS):
        look(&strip, count, sea)
        pace(&strip, count, &senseless, &going)
        if senseless:
            break
        meet_faces(&strip, count, sea, gone)
        if step == 0 and not going:  # all are still in their order
            for n in range(count):
                x[n], y[n] = strip.to_x[n], strip.to_y[n]
            return
        going = 0
        for n in range(count):
            k = strip.who[going] = strip.who[n]
            x[k] = strip.x[going] = strip.to_x[n]
            y[k] = strip.y[going] = strip.to_y[n]
            strip.swim_x[going], strip.swim_y[going] = swim_x[k], swim_y[k]
            strip.remaining[going] = strip.remaining[n]
            going += strip.remaining[n] > 0
        count = going
        if count == 0:
            return
    too_fast[0] = True


cdef vectorised count_astray(
    source x, source y, Py_ssize_t count, double nx, double ny, Py_ssize_t* found
) noexcept nogil:
    cdef Py_ssize_t k, inside = 0
    for k in range(count):
        inside += (x[k] >= 0) & (x[k] < nx) & (y[k] >= 0) & (y[k] < ny)
    found[0] = count - inside


def move(
    double[:, ::1] position,
    const double[:, ::1] swimming,
    const double[:, :, ::1] current,
    const double[:, :, ::1] face_length,
    const double[:, ::1] dx,
    const double[:, ::1] dy,
    double duration,
    int threads,
):
    """Move individuals in place with the current and their own swimming; flag those that left.

    `position` is (x or y, individual), counted in cells, so that cell (j, i) spans i to i + 1 and
    j to j + 1. The current is linear between a cell's faces. A closed face stops the part of a move
    that would cross it, so individuals slide along a coast. Those that leave the grid are put back
    in its first cell, for the caller to remove.
    """
    cdef Py_ssize_t ny = dx.shape[0], nx = dx.shape[1], count = position.shape[1], k, j, i
    cdef Py_ssize_t astray = 0, size = STRIP
    expect_threads(threads)
    expect_duration(duration)
    expect("position", (position.shape[0], count), (2, count))
    expect("swimming", (swimming.shape[0], swimming.shape[1]), (2, count))
    expect("dy", (dy.shape[0], dy.shape[1]), (max(ny, 1), max(nx, 1)))
    expect("current", (current.shape[0], current.shape[1], current.shape[2]), (2, ny + 1, nx + 1))
    expect(
        "face_length", (face_length.shape[0], face_length.shape[1], face_length.shape[2]),
        (2, ny + 1, nx + 1),
    )
    count_astray(&position[0, 0], &position[1, 0], count, nx, ny, &astray)
    if astray:
        raise ValueError(f"position holds {astray} places off the grid")

    cdef unsigned char[::1] table = np.empty(ny * nx * sizeof(Cell), np.uint8)
    cdef Cell* cells = <Cell*>&table[0]
    for j in range(ny):
        for i in range(nx):
            cells[j * nx + i] = Cell(
                current[0, j, i], current[0, j, i + 1], current[1, j, i], current[1, j + 1, i],
                dx[j, i], dy[j, i],
            )
    cdef Sea sea = Sea(nx, ny, cells, &face_length[0, 0, 0])
    left = np.zeros(count, np.bool_)
    cdef unsigned char[::1] gone = left.view(np.uint8)
    cdef unsigned char[::1] too_fast = bytearray(threads)
    for k in prange(0, count, size, nogil=True, num_threads=threads, schedule="static"):
        travel(
            &sea, &position[0, k], &position[1, k], &swimming[0, k], &swimming[1, k], &gone[k],
            min(count - k, size), duration, &too_fast[threadid()],
        )
    if any(too_fast):
        raise OverflowError(
            f"a velocity is NaN, or crosses more than {MOST_SUB_STEPS // 2} cells in one step"
        )
    return left
