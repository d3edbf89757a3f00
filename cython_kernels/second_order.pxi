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


cdef inline double bernoulli(double x) noexcept nogil:
    """x / (exp(x) - 1) from 0 up, to within 2e-4. A series gives the same bits on any machine."""
    cdef double series = 1
    cdef int k
    for k in range(13, 1, -1):
        series = 1 + series * x * (1.0 / k)
    return 1 / series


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
        mixing = exchange[i] * bernoulli(speed / exchange[i] if exchange[i] > 0 else 0)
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
        forward[i] *= 1 - larger(surplus[i], 0) * half * divergence[i]
        backward[i] *= 1 - larger(-surplus[i], 0) * half * divergence[i + ahead]


cdef vectorised limit(
    target from_east, target from_west, target from_north, target from_south, target away,
    source number, source faces, source basin, double duration, Py_ssize_t stride, Py_ssize_t nx,
    Py_ssize_t n,
) noexcept nogil:
    """The stencil's rates for one sub-step of a map of numbers."""
    cdef Py_ssize_t i, j
    cdef const double* on = faces + FORWARD * stride
    cdef const double* back = faces + BACKWARD * stride
    cdef const double* surplus = faces + SURPLUS * stride
    cdef const double* fitted = faces + FITTED * stride
    cdef const double* width = basin + WIDTH * stride
    cdef const double* per_area = basin + PER_AREA * stride
    cdef double here, east, west, north, south, x, y, moved, above, below, extra, rest, most, least
    cdef double share
    for i in range(n):
        j, here = stride + i, number[i]
        east, west = number[i + 1] - here, number[i - 1] - here
        north, south = number[i + nx] - here, number[i - nx] - here
        east = east if width[i] > 0 else 0
        west = west if width[i - 1] > 0 else 0
        north = north if width[j] > 0 else 0
        south = south if width[j - nx] > 0 else 0
        above = larger(larger(larger(east, west), larger(north, south)), 0)
        below = smaller(smaller(smaller(east, west), smaller(north, south)), 0)

        # From here on, each is how far what leaves by that face differs from the cell's mean.
        x, y = (east - west) / 4, (north - south) / 4
        moved = duration / 2 * per_area[i] * (
            x * ((on[i] - back[i]) + (on[i - 1] - back[i - 1]))
            + y * ((on[j] - back[j]) + (on[j - nx] - back[j - nx]))
        )
        east, west = larger(surplus[i], 0) * (x - moved), smaller(surplus[i - 1], 0) * (x + moved)
        north = larger(surplus[j], 0) * (y - moved)
        south = smaller(surplus[j - nx], 0) * (y + moved)
        extra = per_area[i] * (
            (on[i] * east + back[i - 1] * west) + (on[j] * north + back[j - nx] * south)
        )
        rest = extra * duration / (fitted[i] * duration - 1)  # and likewise what stays

        most = larger(larger(larger(east, west), larger(north, south)), rest)
        least = smaller(smaller(smaller(east, west), smaller(north, south)), rest)
        share = smaller(above / most if most > above else 1, below / least if least < below else 1)
        share = INSIDE * share / here if fabs(here) > TRACE else 0
        from_west[i + 1] = on[i] * (1 + share * east) * per_area[i + 1]
        from_east[i - 1] = back[i - 1] * (1 + share * west) * per_area[i - 1]
        from_south[i + nx] = on[j] * (1 + share * north) * per_area[i + nx]
        from_north[i - nx] = back[j - nx] * (1 + share * south) * per_area[i - nx]
        away[i] = fitted[i] + share * extra


cdef void set_rates(
    const Basin* basin, Worker* me, const double* number, double duration
) noexcept nogil:
    cdef Py_ssize_t stride = basin.stride
    cdef double* copy = me.maps + COPY * stride
    memcpy(copy, number, basin.cells * sizeof(double))
    limit(
        me.maps + EAST * stride, me.maps + WEST * stride, me.maps + NORTH * stride,
        me.maps + SOUTH * stride, me.maps + AWAY * stride, copy, me.maps, basin.maps, duration,
        stride, basin.nx, basin.cells,
    )


cdef void sum_faces(
    const Basin* basin, Worker* me, const double* x, const double* y
) noexcept nogil:
    cdef Py_ssize_t stride = basin.stride
    cdef double* away = me.maps + FITTED * stride
    cdef double* divergence = me.maps + DIVERGENCE * stride
    balance(
        away, divergence, me.maps, basin.maps + PER_AREA * stride, stride, basin.nx, basin.cells
    )
    open_gates(basin, me, x, y, away, divergence)


cdef void weigh_second_order(
    const Basin* basin, Worker* me, const double* x, const double* y, double duration
) noexcept nogil:
    """Fit the faces to one swimming field, and find the sub-steps that they need."""
    cdef Py_ssize_t axis, i, stride = basin.stride, n = basin.cells
    cdef double* spare = me.maps + COPY * stride
    cdef double* faces
    cdef const double* given
    cdef double steepest
    me.limited = False
    for axis in range(2):
        faces, given = me.maps + axis * stride, basin.maps + axis * stride
        memcpy(spare, y if axis else x, n * sizeof(double))
        fit(
            faces + FORWARD * stride, faces + BACKWARD * stride, faces + SURPLUS * stride,
            given + CURRENT * stride, spare, given + EXCHANGE * stride, given + WIDTH * stride,
            basin.nx if axis else 1, n,
        )
        greatest(faces + SURPLUS * stride, n, &steepest)
        me.limited |= steepest > 0
    sum_faces(basin, me, x, y)
    for i in range(n):  # crowding hastens the flow out of a cell, in `stretch`
        spare[i] = me.maps[FITTED * stride + i] - smaller(me.maps[DIVERGENCE * stride + i], 0) / 2
    me.sub_steps = count_sub_steps(spare, n, duration / MOST_LEAVING)
    if not me.sub_steps:
        return
    if not me.limited:  # the rates are then the same for any numbers
        set_rates(basin, me, x, duration / me.sub_steps)
        return
    for axis in range(2):
        faces = me.maps + axis * stride
        stretch(
            faces + FORWARD * stride, faces + BACKWARD * stride, faces + SURPLUS * stride,
            me.maps + DIVERGENCE * stride, duration / me.sub_steps / 2, basin.nx if axis else 1, n,
        )
    sum_faces(basin, me, x, y)
