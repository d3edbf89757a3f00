"""Moving individuals through a C-grid."""

include "common.pxi"

from libc.math cimport fabs


cdef struct Sea:
    Py_ssize_t nx, ny
    const double* current  # (2, ny + 1, nx + 1), as is face_length
    const double* face_length
    const double* dx
    const double* dy


cdef enum:
    STRIP = 128  # individuals that take each sub-step together


cdef struct Strip:  # those still on their way, side by side so that the arithmetic vectorises
    Py_ssize_t who[STRIP]
    Py_ssize_t i[STRIP]
    Py_ssize_t j[STRIP]
    double u[STRIP]
    double v[STRIP]
    double dx[STRIP]
    double dy[STRIP]
    double remaining[STRIP]


cdef inlined look(
    Strip* strip, Py_ssize_t count, Sea sea, source x, source y, source swim_x, source swim_y
) noexcept nogil:
    """Note each one's cell, the cell's size, and its velocity there."""
    cdef Py_ssize_t n, k, i, j, row = sea.nx + 1
    cdef const double* u
    cdef const double* v
    for n in range(count):
        k = strip.who[n]
        i, j = <Py_ssize_t>x[k], <Py_ssize_t>y[k]
        u = sea.current + j * row + i
        v = u + row * (sea.ny + 1)
        strip.i[n], strip.j[n] = i, j
        strip.u[n] = u[0] + (x[k] - i) * (u[1] - u[0]) + swim_x[k]
        strip.v[n] = v[0] + (y[k] - j) * (v[row] - v[0]) + swim_y[k]
        strip.dx[n], strip.dy[n] = sea.dx[j * sea.nx + i], sea.dy[j * sea.nx + i]


cdef inline Py_ssize_t pace(Strip* strip, Py_ssize_t count) noexcept nogil:
    """Turn velocities into moves of half a cell at most; return how many are too fast."""
    cdef Py_ssize_t n, too_fast = 0
    cdef double u, v, speed, duration, remaining
    for n in range(count):
        u, v, remaining = strip.u[n] / strip.dx[n], strip.v[n] / strip.dy[n], strip.remaining[n]
        speed = fabs(u) + fabs(v)
        too_fast += not speed * remaining < MOST_SUB_STEPS
        duration = remaining if speed * remaining <= 0.5 else 0.5 / speed
        strip.u[n], strip.v[n] = u * duration, v * duration
        strip.remaining[n] = remaining - duration
    return too_fast


cdef inline Py_ssize_t cross(
    double* place, Py_ssize_t cell, double distance, const double* low_face, Py_ssize_t apart
) noexcept nogil:
    """Go a little way along one axis, unless a closed face is in the way; return the new cell."""
    cdef double new = place[0] + distance
    cdef Py_ssize_t reached = <Py_ssize_t>new - (new < 0)
    if reached != cell and not low_face[(reached > cell) * apart] > 0:
        return cell
    place[0] = new
    return reached


cdef vectorised travel(
    const Sea* whole, target x, target y, source swim_x, source swim_y, unsigned char* gone,
    Py_ssize_t count, double duration, unsigned char* too_fast,
) noexcept nogil:
    cdef Sea sea = whole[0]
    cdef Strip strip
    cdef Py_ssize_t n, k, i, j, going, _step, row = sea.nx + 1
    cdef const double* faces
    for n in range(count):
        strip.who[n], strip.remaining[n] = n, duration
    for _step in range(MOST_SUB_STEPS):
        look(&strip, count, sea, x, y, swim_x, swim_y)
        if pace(&strip, count):
            break
        going = 0
        for n in range(count):
            k, i, j = strip.who[n], strip.i[n], strip.j[n]
            faces = sea.face_length + j * row
            i = cross(x + k, i, strip.u[n], faces + i, 1)
            if <size_t>i < <size_t>sea.nx:
                j = cross(y + k, j, strip.v[n], faces + row * (sea.ny + 1) + i, row)
                if <size_t>j < <size_t>sea.ny:
                    strip.who[going], strip.remaining[going] = k, strip.remaining[n]
                    going += strip.remaining[n] > 0
                    continue
            gone[k], x[k], y[k] = True, 0, 0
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
    cdef Py_ssize_t ny = dx.shape[0], nx = dx.shape[1], count = position.shape[1], k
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

    cdef Sea sea = Sea(nx, ny, &current[0, 0, 0], &face_length[0, 0, 0], &dx[0, 0], &dy[0, 0])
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
