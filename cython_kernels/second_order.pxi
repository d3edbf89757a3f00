# The rates of the second-order scheme, for transport.pyx, whose stencil applies them.
#
# Across a face, flow and spreading are fitted exponentially (Scharfetter and Gummel 1969). That is
# positive and exact where the two balance, but where flow dominates it is no better than upwind.
# There the flow's surplus carries the value at the face, half a sub-step on (MUSCL-Hancock), as far
# as that makes no new extreme (Barth and Jespersen 1989). The numbers alone decide this, and all
# that they carry moves at the same rates, so a mean size stays between those that are mixed.

cdef double MOST_LEAVING = 0.9  # of a cell in a sub-step; the rest is the limiter's room
cdef double INSIDE = 1 - 1e-12  # so that rounding cannot pass a limit
cdef double TRACE = 1e-200  # less than this moves at first order, since its inverse is needed

cdef enum:
    QUAD = 4  # the limiter takes or skips this many cells at a time


cdef vectorised mark_open(target is_open, source width, Py_ssize_t n) noexcept nogil:
    """As 1 or 0, since a product costs the limiter less than a choice."""
    cdef Py_ssize_t i
    for i in range(n):
        is_open[i] = 1.0 if width[i] > 0 else 0.0


cdef vectorised fit(
    target forward, target backward, target surplus, source current, source swimming,
    source exchange, source width, Py_ssize_t ahead, Py_ssize_t n,
) noexcept nogil:
    """For the face after each cell: the area that crosses it each way in unit time.

    `surplus` is the share of the greater that is carried at second order, with the flow's sign.
    """
    cdef Py_ssize_t i
    cdef double velocity, speed, mixing, beyond
    for i in range(n):
        velocity = current[i] + (swimming[i] + swimming[i + ahead]) / 2
        speed = fabs(velocity)
        mixing = exchange[i] / exprel(speed / exchange[i] if exchange[i] > 0 else 0)
        forward[i] = outflow(velocity, mixing, width[i])
        backward[i] = outflow(-velocity, mixing, width[i])
        beyond = speed - 2 * exchange[i] if width[i] > 0 else 0  # a cell Peclet number of 2
        surplus[i] = copysign(beyond / (speed + mixing), velocity) if beyond > 0 else 0


cdef vectorised balance(
    target away, target divergence, source faces, source per_area, Py_ssize_t stride,
    Py_ssize_t nx, Py_ssize_t n,
) noexcept nogil:
    """The rate at which each cell empties, and that less the rate at which it would fill."""
    cdef Py_ssize_t i
    cdef const double* on = faces + FORWARD * stride
    cdef const double* back = faces + BACKWARD * stride
    cdef double leaving, coming
    for i in range(n):
        leaving = (on[i] + back[i - 1]) + (on[stride + i] + back[stride + i - nx])
        coming = (back[i] + on[i - 1]) + (back[stride + i] + on[stride + i - nx])
        away[i] = leaving * per_area[i]
        divergence[i] = (leaving - coming) * per_area[i]


cdef vectorised stretch(
    target forward, target backward, source surplus, source divergence, double half,
    Py_ssize_t ahead, Py_ssize_t n,
) noexcept nogil:
    """Allow for the thinning or crowding of each cell within half a sub-step."""
    cdef Py_ssize_t i
    for i in range(n):
        forward[i] *= 1 - larger(surplus[i], ZERO) * half * divergence[i]
        backward[i] *= 1 - larger(-surplus[i], ZERO) * half * divergence[i + ahead]


cdef vectorised unlimited(
    target from_east, target from_west, target from_north, target from_south, target kept,
    source faces, source per_area, double duration, Py_ssize_t stride, Py_ssize_t nx, Py_ssize_t n,
) noexcept nogil:
    """The stencil's maps wherever no surplus leaves a cell; `kept` holds the rate of emptying."""
    cdef Py_ssize_t i
    cdef const double* on = faces + FORWARD * stride
    cdef const double* back = faces + BACKWARD * stride
    for i in range(n):
        from_west[i], from_east[i] = on[i - 1] * per_area[i], back[i] * per_area[i]
        from_south[i] = on[stride + i - nx] * per_area[i]
        from_north[i] = back[stride + i] * per_area[i]
        kept[i] = 1 - kept[i] * duration


cdef vectorised find_steep(const Basin* basin, Worker* me, target leaving) noexcept nogil:
    """List the runs of cells that a surplus leaves. In most seas they are few."""
    cdef Py_ssize_t i, k, ends = 0, nx = basin.nx, quads = (basin.cells + QUAD - 1) // QUAD
    cdef const double* x = me.maps + SURPLUS * basin.stride
    cdef const double* y = x + basin.stride
    for i in range(quads * QUAD):
        leaving[i] = larger(larger(x[i], -x[i - 1]), larger(y[i], -y[i - nx]))
    for k in range(quads):
        i = me.steep[ends] = k * QUAD
        ends += ends % 2 != (
            larger(larger(leaving[i], leaving[i + 1]), larger(leaving[i + 2], leaving[i + 3])) > 0
        )
    me.steep[ends], me.runs = quads * QUAD, (ends + 1) // 2


cdef vectorised prepare_limit(
    target pull_x, target pull_y, target rest_x, target rest_y, source faces, source per_area,
    double duration, Py_ssize_t stride, Py_ssize_t nx, Py_ssize_t n,
) noexcept nogil:
    """What the limiter needs that is the same for any numbers.

    That is how many half cells the flow goes in half a sub-step, and how a slope along x or y
    changes the value of what stays, through what leaves.
    """
    cdef Py_ssize_t i, j
    cdef const double* on = faces + FORWARD * stride
    cdef const double* back = faces + BACKWARD * stride
    cdef const double* surplus = faces + SURPLUS * stride
    cdef double swept, x, y, east, west, north, south, net
    for i in range(n):
        j, swept = stride + i, duration * per_area[i]
        x = pull_x[i] = swept / 2 * ((on[i] - back[i]) + (on[i - 1] - back[i - 1]))
        y = pull_y[i] = swept / 2 * ((on[j] - back[j]) + (on[j - nx] - back[j - nx]))
        east, west = on[i] * larger(surplus[i], ZERO), back[i - 1] * smaller(surplus[i - 1], ZERO)
        north = on[j] * larger(surplus[j], ZERO)
        south = back[j - nx] * smaller(surplus[j - nx], ZERO)
        net, swept = (east - west) + (north - south), swept / faces[KEPT * stride + i]
        rest_x[i] = swept * (net * x - (east + west))
        rest_y[i] = swept * (net * y - (north + south))


cdef inlined limit(
    target from_east, target from_west, target from_north, target from_south, target kept,
    source number, source maps, source is_open, Py_ssize_t stride, Py_ssize_t nx, Py_ssize_t start,
    Py_ssize_t stop,
) noexcept nogil:
    """The stencil's maps for one sub-step of a map of numbers."""
    cdef Py_ssize_t i, j
    cdef const double* plain = maps + PLAIN * stride
    cdef const double* surplus = maps + SURPLUS * stride
    cdef double here, east, west, north, south, x, y, moved, above, below, rest, most, least, share
    for i in range(start, stop):
        j, here = stride + i, number[i]
        east, west = (number[i + 1] - here) * is_open[i], (number[i - 1] - here) * is_open[i - 1]
        north = (number[i + nx] - here) * is_open[j]
        south = (number[i - nx] - here) * is_open[j - nx]
        above = larger(larger(larger(east, west), larger(north, south)), ZERO)
        below = smaller(smaller(smaller(east, west), smaller(north, south)), ZERO)

        # From here on, each is four times how far what leaves by that face, or what stays, differs
        # from the cell's mean.
        x, y = east - west, north - south
        moved = x * maps[PULL * stride + i] + y * maps[PULL * stride + j]
        east = larger(surplus[i], ZERO) * (x - moved)
        west = smaller(surplus[i - 1], ZERO) * (x + moved)
        north = larger(surplus[j], ZERO) * (y - moved)
        south = smaller(surplus[j - nx], ZERO) * (y + moved)
        rest = x * maps[REST * stride + i] + y * maps[REST * stride + j]

        most = larger(larger(larger(east, west), larger(north, south)), rest)
        least = smaller(smaller(smaller(east, west), smaller(north, south)), rest)
        # In this order, 0 / 0 sets no limit.
        share = smaller(fabs(above / most), smaller(fabs(below / least), ONE / 4))
        share *= INSIDE / here if fabs(here) > TRACE else 0
        from_west[i + 1] = plain[WEST * stride + i + 1] * (1 + share * east)
        from_east[i - 1] = plain[EAST * stride + i - 1] * (1 + share * west)
        from_south[i + nx] = plain[SOUTH * stride + i + nx] * (1 + share * north)
        from_north[i - nx] = plain[NORTH * stride + i - nx] * (1 + share * south)
        kept[i] = plain[KEPT * stride + i] * (1 + share * rest)


cdef vectorised set_rates(const Basin* basin, Worker* me, const double* number) noexcept nogil:
    cdef Py_ssize_t run, stride = basin.stride, nx = basin.nx
    cdef double* maps = me.maps
    cdef const double* is_open = basin.maps + OPEN * stride
    for run in range(me.runs):
        limit(
            maps + EAST * stride, maps + WEST * stride, maps + NORTH * stride,
            maps + SOUTH * stride, maps + KEPT * stride, number, maps, is_open, stride, nx,
            me.steep[2 * run], me.steep[2 * run + 1],
        )


cdef void sum_faces(
    const Basin* basin, Worker* me, const double* x, const double* y, double* divergence
) noexcept nogil:
    cdef Py_ssize_t stride = basin.stride
    cdef double* away = me.maps + KEPT * stride
    balance(
        away, divergence, me.maps, basin.maps + PER_AREA * stride, stride, basin.nx, basin.cells
    )
    open_gates(basin, me, x, y, away, divergence)


cdef void weigh_second_order(
    const Basin* basin, Worker* me, const double* x, const double* y, double duration
) noexcept nogil:
    """Fit the faces to one swimming field, and find the sub-steps that they need."""
    cdef Py_ssize_t axis, i, stride = basin.stride, n = basin.cells
    cdef double* maps = me.maps
    cdef double* spare = maps + PULL * stride  # these two are not yet in use
    cdef double* divergence = maps + REST * stride
    cdef double* faces
    cdef const double* given
    cdef const double* per_area = basin.maps + PER_AREA * stride
    for axis in range(2):
        faces, given = maps + axis * stride, basin.maps + axis * stride
        fetch(spare, y if axis else x, n, 0, n + basin.rim)
        fit(
            faces + FORWARD * stride, faces + BACKWARD * stride, faces + SURPLUS * stride,
            given + CURRENT * stride, spare, given + EXCHANGE * stride, given + WIDTH * stride,
            basin.nx if axis else 1, n,
        )
    sum_faces(basin, me, x, y, divergence)
    for i in range(n):  # crowding hastens the flow out of a cell, in `stretch`
        spare[i] = maps[KEPT * stride + i] - smaller(divergence[i], ZERO) / 2
    me.sub_steps = count_sub_steps(spare, n, duration / MOST_LEAVING)
    if not me.sub_steps:
        return
    duration /= me.sub_steps
    find_steep(basin, me, spare)
    if me.runs:
        for axis in range(2):
            faces = maps + axis * stride
            stretch(
                faces + FORWARD * stride, faces + BACKWARD * stride, faces + SURPLUS * stride,
                divergence, duration / 2, basin.nx if axis else 1, n,
            )
        sum_faces(basin, me, x, y, divergence)
    unlimited(
        maps + EAST * stride, maps + WEST * stride, maps + NORTH * stride, maps + SOUTH * stride,
        maps + KEPT * stride, maps, per_area, duration, stride, basin.nx, n,
    )
    if me.runs:
        memcpy(maps + PLAIN * stride, maps, PLAIN * stride * sizeof(double))
        prepare_limit(
            maps + PULL * stride, maps + (PULL + 1) * stride, maps + REST * stride,
            maps + (REST + 1) * stride, maps, per_area, duration, stride, basin.nx, n,
        )
