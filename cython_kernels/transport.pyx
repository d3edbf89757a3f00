"""Transport on a C-grid: second-order, or upwind (Reed & Balchen 1982, Eqs 5.2 and 5.3)."""

include "common.pxi"

from libc.math cimport copysign, fabs
from libc.string cimport memmove

# A thread's maps: the rates of arrival from each side, and the share that stays for a sub-step.
# The second-order scheme adds the same five before limiting, and pairs along x and along y.
cdef enum:
    EAST, WEST, NORTH, SOUTH, KEPT, PLAIN, FORWARD = PLAIN + 5, BACKWARD = FORWARD + 2
    SURPLUS = BACKWARD + 2, PULL = SURPLUS + 2, REST = PULL + 2, MAPS = REST + 2

# The basin's maps. Those along x or y are of the face after each cell, and 0 on the grid's edge.
cdef enum:
    CURRENT, EXCHANGE = CURRENT + 2, WIDTH = EXCHANGE + 2, PER_AREA = WIDTH + 2
    OPEN, BASIN_MAPS = OPEN + 2  # 1 or 0, for the second-order scheme


cdef enum:
    BUNDLE = 3  # maps that go through one pass over the rates
    STRIP = LANES  # cells of them that are moved at a time: a cache line
    WINDOW = 512  # and that are copied at a time, for a single sub-step


cdef struct Gate:  # an open face on the edge of the grid
    Py_ssize_t cell, axis
    double sign, current, exchange, width  # the current is outward


cdef struct Basin:
    Py_ssize_t nx, cells, gate_count
    Py_ssize_t rim, stride, apart  # a row of zeros; from one map to the next; and one copy
    const double* maps
    const Gate* gates


cdef struct Cargo:  # one layer of one class
    double* plane
    const double* outside
    const double* swimming  # along x, then along y
    const Cargo* following  # the same layer of the next class
    double left, entered


cdef struct Sweep:  # one sub-step of a bundle, over some of its cells
    Py_ssize_t cells
    double duration
    bint backwards
    const double* rate
    const double* old  # the first of the copies
    double* new[BUNDLE]
    const double* later[BUNDLE]  # what to fetch from memory meanwhile, if anything


cdef struct Worker:
    double* maps
    double* copies  # of the cargoes in hand
    double* leaving  # by gate: the area swept out in unit time
    int* steep  # the start and the end of each run of cells whose rates depend on the numbers
    Py_ssize_t runs
    const double* swimming  # the field that the rates are for
    Py_ssize_t sub_steps  # 0 if it is too fast


cdef inline double outflow(double velocity, double exchange, double width) noexcept nogil:
    return (larger(ZERO, velocity) + exchange) * width  # in this order, a NaN stays one


cdef inline void fetch(
    double* copy, const double* plane, Py_ssize_t cells, Py_ssize_t start, Py_ssize_t stop
) noexcept nogil:
    """Copy part of a map, which is 0 beyond its ends."""
    cdef Py_ssize_t low = min(max(start, 0), stop), high = max(min(stop, cells), low)
    memset(copy, 0, (low - start) * sizeof(double))
    memcpy(copy + low - start, plane + low, (high - low) * sizeof(double))
    memset(copy + high - start, 0, (stop - high) * sizeof(double))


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


cdef vectorised keep(target away, double duration, Py_ssize_t n) noexcept nogil:
    """Turn the rate of emptying into the share that stays, which only rounding takes below 0."""
    cdef Py_ssize_t i
    for i in range(n):
        away[i] = larger(1 - away[i] * duration, ZERO)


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
    cdef double* away = me.maps + KEPT * stride
    rates(
        me.maps + EAST * stride, me.maps + WEST * stride, me.maps + NORTH * stride,
        me.maps + SOUTH * stride, away, basin.maps, x, y, stride, basin.nx, basin.cells,
    )
    open_gates(basin, me, x, y, away, NULL)
    me.sub_steps = count_sub_steps(away, basin.cells, duration)
    keep(away, duration / max(me.sub_steps, 1), basin.cells)


include "second_order.pxi"


cdef inlined stencil(
    target first, target second, target third, int count, source old, source rate,
    Basin basin, double duration, Py_ssize_t n,
) noexcept nogil:
    """Fetching is what takes the time, so each rate serves up to three maps."""
    cdef Py_ssize_t i, j, m, nx = basin.nx, stride = basin.stride, apart = basin.apart
    cdef double new[BUNDLE]
    for i in range(n):
        for m in range(count):
            j = m * apart + i
            new[m] = rate[KEPT * stride + i] * old[j] + duration * (
                (rate[EAST * stride + i] * old[j + 1] + rate[WEST * stride + i] * old[j - 1])
                + (rate[NORTH * stride + i] * old[j + nx] + rate[SOUTH * stride + i] * old[j - nx])
            )
        first[i] = new[0]
        if count > 1:
            second[i] = new[1]
        if count > 2:
            third[i] = new[2]


cdef inlined stencil_at(
    Basin basin, Sweep job, int count, Py_ssize_t i, Py_ssize_t n
) noexcept nogil:
    stencil(
        job.new[0] + i, job.new[1] + i if count > 1 else NULL,
        job.new[2] + i if count > 2 else NULL, count, job.old + i, job.rate + i, basin,
        job.duration, n,
    )


cdef inlined sweep_bundle(Basin basin, Sweep job, int count) noexcept nogil:
    cdef Py_ssize_t m, _strip, whole = job.cells // STRIP * STRIP, rest = job.cells - whole
    cdef Py_ssize_t i = whole - STRIP if job.backwards else 0
    if job.backwards:
        stencil_at(basin, job, count, whole, rest)
    for _strip in range(whole // STRIP):
        if job.later[0] != NULL:
            for m in range(count):
                prefetch(job.later[m] + i)
        stencil_at(basin, job, count, i, STRIP)
        i += -STRIP if job.backwards else STRIP
    if not job.backwards:
        stencil_at(basin, job, count, whole, rest)


cdef vectorised sweep(const Basin* basin, const Sweep* job, Py_ssize_t count) noexcept nogil:
    """With counts of maps and of cells that are known, the loops unroll into registers."""
    if count == 1:
        sweep_bundle(basin[0], job[0], 1)
    elif count == 2:
        sweep_bundle(basin[0], job[0], 2)
    else:
        sweep_bundle(basin[0], job[0], 3)


cdef void let_out(
    const Basin* basin, const Worker* me, Cargo* cargo, const double* plane, double duration
) noexcept nogil:
    cdef Py_ssize_t k
    cdef double lost = 0
    for k in range(basin.gate_count):
        lost += me.leaving[k] * plane[basin.gates[k].cell]
    cargo.left += lost * duration


cdef void let_in(const Basin* basin, Cargo* cargo, double* plane, double duration) noexcept nogil:
    cdef Py_ssize_t k
    cdef double amount, entered = 0
    cdef Gate gate
    if cargo.outside == NULL:
        return
    for k in range(basin.gate_count):
        gate = basin.gates[k]
        amount = larger(-gate.current, 0) * gate.width * duration * cargo.outside[gate.cell]
        plane[gate.cell] += amount * basin.maps[PER_AREA * basin.stride + gate.cell]
        entered += amount
    cargo.entered += entered


cdef inline const double* wanted_next(
    const Cargo* cargo, Py_ssize_t step, Py_ssize_t cells
) noexcept nogil:
    """The first sub-steps hide the wait for the next class, and for its swimming along x and y."""
    if step == 0:
        return cargo.following.plane
    return cargo.following.swimming + (step - 1) * cells if step < 3 else NULL


cdef void carry(
    const Basin* basin, Worker* me, Cargo* cargo, Py_ssize_t count, double duration
) noexcept nogil:
    """Take maps that share their rates through all their sub-steps, each of this duration.

    A sub-step writes over the copy that it reads, a row behind, so that half as much has to stay in
    the cache. The next one shifts it back, and so must start from the other end.
    """
    cdef Py_ssize_t step, m, size, done, n = basin.cells, rim = basin.rim, apart = basin.apart
    cdef double* new = me.copies
    cdef double* old = new + rim + STRIP
    cdef bint last
    cdef Sweep job
    job.cells, job.duration, job.rate = n, duration, me.maps
    for m in range(count):
        fetch(old + m * apart - rim, cargo[m].plane, n, -rim, n + rim)
    for step in range(me.sub_steps):
        if me.runs:
            set_rates(basin, me, old)
        last, job.backwards, done = step == me.sub_steps - 1, new > old, 0
        while done < count:
            size, job.old = min(count - done, BUNDLE), old + done * apart
            for m in range(size):
                let_out(basin, me, cargo + done + m, job.old + m * apart, duration)
                job.new[m] = cargo[done + m].plane if last else new + (done + m) * apart
                job.later[m] = wanted_next(cargo + done + m, step, n)
            sweep(basin, &job, size)
            for m in range(size):
                let_in(basin, cargo + done + m, job.new[m], duration)
                if not last:
                    memset(job.new[m] - rim, 0, rim * sizeof(double))
                    memset(job.new[m] + n, 0, rim * sizeof(double))
            done += size
        old, new = new, old


cdef void carry_once(
    const Basin* basin, Worker* me, Cargo* cargo, Py_ssize_t count, double duration
) noexcept nogil:
    """The same for a single sub-step, which needs a copy of only the rows that it is at."""
    cdef Py_ssize_t m, k, start, stop, n = basin.cells, rim = basin.rim
    cdef double* copy
    cdef Sweep job
    job.duration, job.backwards, job.old = duration, False, me.copies
    for m in range(count):
        let_out(basin, me, cargo + m, cargo[m].plane, duration)
    for k in range((n + WINDOW - 1) // WINDOW):
        start, stop = k * WINDOW, min((k + 1) * WINDOW, n)
        for m in range(count):
            copy = me.copies + m * basin.apart
            if k:
                memmove(copy - rim, copy + WINDOW - rim, 2 * rim * sizeof(double))
            else:
                fetch(copy - rim, cargo[m].plane, n, -rim, rim)
            fetch(copy + rim, cargo[m].plane, n, start + rim, stop + rim)
            job.new[m], job.later[m] = cargo[m].plane + start, cargo[m].plane + stop + rim
        job.cells, job.rate = stop - start, me.maps + start
        sweep(basin, &job, count)
    for m in range(count):
        let_in(basin, cargo + m, cargo[m].plane, duration)


cdef bint move_classes(
    const Basin* basin, Worker* me, Cargo* cargo, Py_ssize_t count, Py_ssize_t layers,
    double duration, bint second_order,
) noexcept nogil:
    """Move some classes, together where they swim alike; return whether any is too fast."""
    cdef Py_ssize_t size, done = 0
    cdef const double* x
    while done < count:
        x, size = cargo[done].swimming, layers
        if x != me.swimming:
            me.swimming = x
            if second_order:
                weigh_second_order(basin, me, x, x + basin.cells, duration)
            else:
                weigh_upwind(basin, me, x, x + basin.cells, duration)
        if not me.sub_steps:
            return True
        while (  # where the limiter acts, each class has rates of its own
            not me.runs and size + layers <= min(BUNDLE, count - done)
            and cargo[done + size].swimming == x
        ):
            size += layers
        if me.sub_steps == 1 and not me.runs and size <= BUNDLE:
            carry_once(basin, me, cargo + done, size, duration)
        else:
            carry(basin, me, cargo + done, size, duration / me.sub_steps)
        done += size
    return False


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
    expect_size("area", area.shape[0], n)
    expect("a swimming field", (swimming.shape[1], swimming.shape[2]), (2, n))
    expect_size("swimming_of", swimming_of.shape[0], count)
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

    threads = min(threads, max(classes.shape[0], 1))  # each needs maps of its own

    # Maps have a rim of zeros, so that no loop needs a test at the edges.
    cdef Py_ssize_t rim = padded(nx + 1), stride = padded(n) + rim, apart = stride + 2 * rim + STRIP
    cdef Py_ssize_t most_gates = 2 * (nx + ny), own_maps = MAPS if second_order else PLAIN
    cdef Py_ssize_t copies = max(layers, BUNDLE) * apart
    cdef Py_ssize_t total = classes.shape[0] * layers
    cdef Py_ssize_t each = own_maps * stride + copies + padded(most_gates) + rim
    cdef double[::1] scratch = np.zeros(LANES + rim + BASIN_MAPS * stride + threads * each)
    cdef double* maps = aligned(&scratch[0]) + rim
    cdef int[:, ::1] steep = np.empty((threads, n // QUAD + 2), np.intc)
    cdef unsigned char[::1] listed = bytearray(most_gates * sizeof(Gate))
    cdef unsigned char[::1] staff = bytearray(threads * sizeof(Worker))
    cdef unsigned char[::1] hold = bytearray(total * sizeof(Cargo))
    cdef Basin basin = Basin(nx, n, 0, rim, stride, apart, maps, <Gate*>&listed[0])
    cdef Worker* workers = <Worker*>&staff[0]
    cdef Cargo* cargo = <Cargo*>&hold[0]
    cdef Worker* me
    cdef Py_ssize_t k, c, layer, too_fast = 0
    cdef Py_ssize_t run = classes.shape[0] // (32 * threads) + 1  # classes taken at a time
    if layers == 1 and run > 1:
        run += BUNDLE - 1 - (run - 1) % BUNDLE  # in whole bundles

    with nogil:
        unpack(current, maps + CURRENT * stride, stride)
        unpack(face_length, maps + WIDTH * stride, stride)
        if mixes:
            unpack(exchange, maps + EXCHANGE * stride, stride)
        invert(maps + PER_AREA * stride, &area[0], n)
        if second_order:
            mark_open(maps + OPEN * stride, maps + WIDTH * stride, stride + n)
        basin.gate_count = find_gates(current, exchange, face_length, <Gate*>&listed[0])
        for k in range(total):
            c, layer = classes[k // layers], k % layers
            cargo[k].plane = &content[layer, c, 0]
            cargo[k].outside = &outside[layer, c, 0] if is_open else NULL
            cargo[k].swimming = &swimming[swimming_of[c], 0, 0]
            cargo[k].following = cargo + min(k + layers, total - 1)
        for k in range(threads):
            me = workers + k
            me.maps, me.steep = maps + BASIN_MAPS * stride + k * each, &steep[k, 0]
            me.copies = me.maps + own_maps * stride + rim
            me.leaving = me.copies + copies - rim
        for k in prange(0, classes.shape[0], run, num_threads=threads, schedule="dynamic"):
            too_fast += move_classes(
                &basin, workers + threadid(), cargo + k * layers,
                min(run * layers, total - k * layers), layers, duration, second_order,
            )
    if too_fast:
        raise OverflowError(
            f"a velocity is NaN, or crosses more than {MOST_SUB_STEPS} cells in one step"
        )
    left, entered = np.zeros(layers), np.zeros(layers)
    cdef double[::1] lost = left, gained = entered
    for k in range(total):  # in one order whatever the threads
        lost[k % layers] += cargo[k].left
        gained[k % layers] += cargo[k].entered
    return left, entered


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
    expect_size("area", area.shape[0], content.shape[2])
    expect_size("destinations", destinations.shape[0], origins.shape[0])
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
