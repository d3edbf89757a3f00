"""Transport on a C-grid: second-order, or upwind (Reed & Balchen 1982, Eqs 5.2 and 5.3)."""

include "common.pxi"

from libc.math cimport INFINITY, copysign, fabs

# A thread's maps: the rates of arrival from each side and of departure, then two copies of a class.
# The second-order scheme adds three on the faces along x and along y, and two at the centres.
cdef enum:
    EAST, WEST, NORTH, SOUTH, AWAY, COPY, FORWARD = COPY + 2, BACKWARD = FORWARD + 2
    SURPLUS = BACKWARD + 2, FITTED = SURPLUS + 2, DIVERGENCE, MAPS

# The basin's maps. Those along x or y are of the face after each cell, and 0 on the grid's edge.
cdef enum:
    CURRENT, EXCHANGE = CURRENT + 2, WIDTH = EXCHANGE + 2, PER_AREA = WIDTH + 2, BASIN_MAPS


cdef enum:
    STRIP = 32  # cells between two turns at copying and fetching


cdef struct Gate:  # an open face on the edge of the grid
    Py_ssize_t cell, axis
    double sign, current, exchange, width  # the current is outward


cdef struct Basin:
    Py_ssize_t nx, cells, stride, gate_count
    const double* maps
    const Gate* gates
    double least_kept  # the share that stays in a cell is held to this


cdef struct Worker:
    double* maps
    double* leaving  # by gate: the area swept out in unit time
    const double* later[3]  # the maps that come next: a class's, and its swimming along x and y
    Py_ssize_t field, sub_steps  # the swimming field that the rates are for; 0 if it is too fast
    bint limited  # whether the rates depend on the numbers too


cdef inline double outflow(double velocity, double exchange, double width) noexcept nogil:
    return (larger(0, velocity) + exchange) * width  # in this order, a NaN stays one


cdef vectorised invert(target inverse, source values, Py_ssize_t n) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        inverse[i] = 1 / values[i]


cdef vectorised rates(
    target from_east, target from_west, target from_north, target from_south, target away,
    source basin, source x, source y, Py_ssize_t stride, Py_ssize_t nx, Py_ssize_t n,
) noexcept nogil:
    cdef Py_ssize_t i
    cdef double east, west, north, south
    cdef const double* u = basin + CURRENT * stride
    cdef const double* mix = basin + EXCHANGE * stride
    cdef const double* width = basin + WIDTH * stride
    cdef const double* per_area = basin + PER_AREA * stride
    for i in range(n):
        east = outflow(u[i] + x[i], mix[i], width[i])
        west = outflow(-u[i - 1] - x[i], mix[i - 1], width[i - 1])
        north = outflow(u[stride + i] + y[i], mix[stride + i], width[stride + i])
        south = outflow(-u[stride + i - nx] - y[i], mix[stride + i - nx], width[stride + i - nx])
        from_west[i + 1] = east * per_area[i + 1]
        from_east[i - 1] = west * per_area[i - 1]
        from_south[i + nx] = north * per_area[i + nx]
        from_north[i - nx] = south * per_area[i - nx]
        away[i] = (east + west + north + south) * per_area[i]


cdef vectorised greatest(source rate, Py_ssize_t n, double* found) noexcept nogil:
    """Doubles that are not negative order as their bits do, with NaN on top; those vectorise."""
    cdef Py_ssize_t i
    cdef unsigned long long bits, top = 0
    for i in range(n):
        memcpy(&bits, rate + i, sizeof(double))
        top = max(top, bits << 1)  # without the sign, which a zero or a NaN may have
    top >>= 1
    memcpy(found, &top, sizeof(double))


cdef Py_ssize_t count_sub_steps(const double* rate, Py_ssize_t n, double duration) noexcept nogil:
    cdef double fastest
    greatest(rate, n, &fastest)
    fastest *= duration
    return <Py_ssize_t>larger(ceil(fastest), 1) if fastest < MOST_SUB_STEPS else 0


cdef void open_gates(
    const Basin* basin, Worker* me, const double* x, const double* y, double* away,
    double* divergence,
) noexcept nogil:
    """Add what crosses the edge of the grid to the rates of the cells along it."""
    cdef Py_ssize_t k
    cdef double outward, per_area
    cdef Gate gate
    for k in range(basin.gate_count):
        gate = basin.gates[k]
        outward = gate.current + gate.sign * (y if gate.axis else x)[gate.cell]
        per_area = basin.maps[PER_AREA * basin.stride + gate.cell]
        me.leaving[k] = outflow(outward, gate.exchange, gate.width)
        away[gate.cell] += me.leaving[k] * per_area
        if divergence != NULL:
            divergence[gate.cell] += outward * gate.width * per_area


cdef void weigh_upwind(
    const Basin* basin, Worker* me, const double* x, const double* y, double duration
) noexcept nogil:
    """Work out the rates for one swimming field, and the sub-steps that they need."""
    cdef Py_ssize_t stride = basin.stride
    cdef double* away = me.maps + AWAY * stride
    rates(
        me.maps + EAST * stride, me.maps + WEST * stride, me.maps + NORTH * stride,
        me.maps + SOUTH * stride, away, basin.maps, x, y, stride, basin.nx, basin.cells,
    )
    open_gates(basin, me, x, y, away, NULL)
    me.sub_steps = count_sub_steps(away, basin.cells, duration)


include "second_order.pxi"


cdef inlined stencil(
    target new, source old, source rate, double duration, double least, Py_ssize_t stride,
    Py_ssize_t nx, Py_ssize_t n,
) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        new[i] = larger(1 - rate[AWAY * stride + i] * duration, least) * old[i] + duration * (
            (rate[EAST * stride + i] * old[i + 1] + rate[WEST * stride + i] * old[i - 1])
            + (rate[NORTH * stride + i] * old[i + nx] + rate[SOUTH * stride + i] * old[i - nx])
        )


cdef vectorised sweep(
    double* new, double* old, source rate, double duration, double least, Py_ssize_t stride,
    Py_ssize_t nx, Py_ssize_t n, const double* original, const double* later,
) noexcept nogil:
    """One sub-step, which hides the wait for memory.

    `old` is filled from any `original` just ahead of its use, and any map that is needed `later` is
    fetched meanwhile.
    """
    cdef Py_ssize_t line, i = 0, lead = min(padded(nx) + 4 * STRIP, n)
    if original != NULL:
        memcpy(old, original, lead * sizeof(double))
    while i + lead + STRIP <= n:
        if original != NULL:
            memcpy(old + i + lead, original + i + lead, STRIP * sizeof(double))
        if later != NULL:
            for line in range(STRIP // LANES):
                prefetch_far(later + i + line * LANES)
        stencil(new + i, old + i, rate + i, duration, least, stride, nx, STRIP)
        i += STRIP
    if original != NULL:
        memcpy(old + i + lead, original + i + lead, (n - i - lead) * sizeof(double))
    stencil(new + i, old + i, rate + i, duration, least, stride, nx, n - i)


cdef double let_in(
    const Basin* basin, double* plane, const double* outside, double duration
) noexcept nogil:
    cdef Py_ssize_t k
    cdef double amount, entered = 0
    cdef Gate gate
    for k in range(basin.gate_count):
        gate = basin.gates[k]
        amount = larger(-gate.current, 0) * gate.width * duration * outside[gate.cell]
        plane[gate.cell] += amount * basin.maps[PER_AREA * basin.stride + gate.cell]
        entered += amount
    return entered


cdef void carry(
    const Basin* basin, Worker* me, double* plane, const double* outside, double duration,
    Py_ssize_t sub_steps, double* left, double* entered,
) noexcept nogil:
    """Take one map through some sub-steps, each of this duration, while it is in cache."""
    cdef Py_ssize_t step, k
    cdef double* old = me.maps + COPY * basin.stride
    cdef double* spare = old + basin.stride
    cdef double* new
    cdef double lost = 0, gained = 0
    for step in range(sub_steps):
        new = plane if step == sub_steps - 1 else spare
        sweep(
            new, old, me.maps, duration, basin.least_kept, basin.stride, basin.nx, basin.cells,
            plane if step == 0 else NULL, me.later[step] if step < 3 else NULL,
        )
        for k in range(basin.gate_count):
            lost += me.leaving[k] * old[basin.gates[k].cell]
        if outside != NULL:
            gained += let_in(basin, new, outside, duration)
        old, spare = spare, old
    left[0] += lost * duration
    entered[0] += gained


cdef void unpack(const double[:, :, ::1] faces, double* maps, Py_ssize_t stride) noexcept nogil:
    cdef Py_ssize_t j, ny = faces.shape[1] - 1, nx = faces.shape[2] - 1
    for j in range(ny):
        memcpy(maps + j * nx, &faces[0, j, 1], (nx - 1) * sizeof(double))
        if j < ny - 1:
            memcpy(maps + stride + j * nx, &faces[1, j + 1, 0], nx * sizeof(double))


cdef Py_ssize_t find_gates(
    const double[:, :, ::1] current, const double[:, :, ::1] exchange,
    const double[:, :, ::1] face_length, Gate* gates,
) noexcept nogil:
    cdef Py_ssize_t ny = current.shape[1] - 1, nx = current.shape[2] - 1
    cdef Py_ssize_t axis, far, k, j, i, count = 0
    cdef double sign
    for axis in range(2):
        for far in range(2):
            sign = 1 if far else -1
            for k in range(nx if axis else ny):
                j = far * ny if axis else k
                i = k if axis else far * nx
                if face_length[axis, j, i] != 0:
                    gates[count] = Gate(
                        min(j, ny - 1) * nx + min(i, nx - 1), axis, sign,
                        sign * current[axis, j, i], 0 if exchange is None else exchange[axis, j, i],
                        face_length[axis, j, i],
                    )
                    count += 1
    return count


def drift(
    double[:, :, ::1] content,
    const Py_ssize_t[::1] classes,
    const double[:, :, ::1] current,
    const double[:, :, ::1] swimming,
    const Py_ssize_t[::1] swimming_of,
    const double[:, :, ::1] outside,
    const double[:, :, ::1] exchange,
    const double[:, :, ::1] face_length,
    const double[::1] area,
    double duration,
    int threads,
    bint second_order=False,
):
    """Move the listed classes in place; return what left and entered, by layer.

    `current` and `face_length` are on faces, (2, ny + 1, nx + 1). Class c swims at the velocity
    `swimming[swimming_of[c]]`, (2, cell): upwind, at that of the cell it is in; else at the mean of
    a face's two cells. List classes that swim alike next to each other. The first layer is the
    numbers.
    `outside`, shaped as `content` or None, is the density in the water that flows in across the
    grid's edge. `exchange`, on faces or None, is a diffusivity over the distance between the
    centres. Each class takes the sub-steps that keep it stable and positive.
    """
    cdef Py_ssize_t layers = content.shape[0], count = content.shape[1], n = content.shape[2]
    cdef Py_ssize_t ny = current.shape[1] - 1, nx = current.shape[2] - 1
    expect_threads(threads)
    expect_duration(duration)
    expect("content", (layers, count, n), (layers, count, max(ny, 1) * max(nx, 1)))
    expect("current", (current.shape[0], ny + 1, nx + 1), (2, max(ny, 1) + 1, max(nx, 1) + 1))
    expect(
        "face_length", (face_length.shape[0], face_length.shape[1], face_length.shape[2]),
        (2, ny + 1, nx + 1),
    )
    expect("area", (area.shape[0],), (n,))
    expect("a swimming field", (swimming.shape[1], swimming.shape[2]), (2, n))
    expect("swimming_of", (swimming_of.shape[0],), (count,))
    expect_indices("swimming_of", swimming_of, 0, swimming.shape[0])
    expect_classes(classes, count)
    cdef bint mixes = exchange is not None
    if mixes:
        expect(
            "exchange", (exchange.shape[0], exchange.shape[1], exchange.shape[2]),
            (2, ny + 1, nx + 1),
        )
    cdef bint is_open = outside is not None
    if is_open:
        expect(
            "outside", (outside.shape[0], outside.shape[1], outside.shape[2]), (layers, count, n)
        )

    # Maps are padded with a row of zeros, so that no loop needs a test at the edges.
    cdef Py_ssize_t pad = padded(nx + 1), stride = padded(n) + pad, most_gates = 2 * (nx + ny)
    cdef Py_ssize_t own_maps = MAPS if second_order else FORWARD
    cdef Py_ssize_t each = own_maps * stride + padded(most_gates) + pad
    cdef double[::1] scratch = np.zeros(LANES + pad + BASIN_MAPS * stride + threads * each)
    cdef double* maps = aligned(&scratch[0]) + pad
    cdef unsigned char[::1] listed = bytearray(most_gates * sizeof(Gate))
    cdef unsigned char[::1] staff = bytearray(threads * sizeof(Worker))
    # Upwind, only rounding can take the share that stays below 0. At second order it may be any
    # number, for a state that changes sign.
    cdef double least_kept = -INFINITY if second_order else 0
    cdef Basin basin = Basin(nx, n, stride, 0, maps, <Gate*>&listed[0], least_kept)
    cdef Worker* workers = <Worker*>&staff[0]
    cdef Worker* me
    cdef double* own
    cdef const double* x
    cdef bint last
    cdef double[:, :, ::1] flows = np.zeros((2, layers, count))
    cdef Py_ssize_t k, c, after, layer, _turn, turns, too_fast = 0
    cdef Py_ssize_t run = classes.shape[0] // (32 * threads) + 1  # classes taken at a time

    with nogil:
        unpack(current, maps + CURRENT * stride, stride)
        unpack(face_length, maps + WIDTH * stride, stride)
        if mixes:
            unpack(exchange, maps + EXCHANGE * stride, stride)
        invert(maps + PER_AREA * stride, &area[0], n)
        basin.gate_count = find_gates(current, exchange, face_length, <Gate*>&listed[0])
        for k in range(threads):
            own = maps + BASIN_MAPS * stride + k * each
            workers[k].maps, workers[k].leaving, workers[k].field = own, own + own_maps * stride, -1
        for k in prange(classes.shape[0], num_threads=threads, schedule="dynamic", chunksize=run):
            c = classes[k]
            me = workers + threadid()
            if me.field != swimming_of[c]:
                me.field = swimming_of[c]
                x = &swimming[me.field, 0, 0]
                if second_order:
                    weigh_second_order(&basin, me, x, x + n, duration)
                else:
                    weigh_upwind(&basin, me, x, x + n, duration)
            too_fast += me.sub_steps == 0
            after = classes[min(k + 1, classes.shape[0] - 1)]
            turns = me.sub_steps if me.limited else min(me.sub_steps, 1)  # each with its own rates
            for _turn in range(turns):
                if me.limited:
                    set_rates(&basin, me, &content[0, c, 0], duration / me.sub_steps)
                for layer in range(layers):
                    last = layer == layers - 1
                    me.later[0] = &content[0, after, 0] if last else &content[layer + 1, c, 0]
                    me.later[1] = &swimming[swimming_of[after], 0, 0] if last else NULL
                    me.later[2] = &swimming[swimming_of[after], 1, 0] if last else NULL
                    carry(
                        &basin, me, &content[layer, c, 0],
                        &outside[layer, c, 0] if is_open else NULL, duration / me.sub_steps,
                        me.sub_steps // turns, &flows[0, layer, c], &flows[1, layer, c],
                    )
    if too_fast:
        raise OverflowError(
            f"a velocity is NaN, or crosses more than {MOST_SUB_STEPS} cells in one step"
        )
    return by_layer(flows[0], classes), by_layer(flows[1], classes)


def relocate(
    double[:, :, ::1] content,
    const Py_ssize_t[::1] classes,
    const Py_ssize_t[::1] origins,
    const Py_ssize_t[::1] destinations,
    const double[::1] area,
    int threads,
):
    """Empty each origin cell into its destination, in the order given."""
    cdef Py_ssize_t k, layer, move, old, new
    cdef double* plane
    expect_threads(threads)
    expect("area", (area.shape[0],), (content.shape[2],))
    expect("destinations", (destinations.shape[0],), (origins.shape[0],))
    expect_classes(classes, content.shape[1])
    expect_indices("origins", origins, 0, area.shape[0])
    expect_indices("destinations", destinations, 0, area.shape[0])
    for k in prange(classes.shape[0], nogil=True, num_threads=threads, schedule="static"):
        for layer in range(content.shape[0]):
            plane = &content[layer, classes[k], 0]
            for move in range(origins.shape[0]):
                old = origins[move]
                new = destinations[move]
                if old != new:
                    plane[new] += plane[old] * (area[old] / area[new])
                    plane[old] = 0
