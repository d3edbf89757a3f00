"""Size-structured feeding, one kind of prey after another (Reed & Balchen 1982, 3.3 b, 3.4 b)."""

include "common.pxi"


cdef enum:
    STRIP = 32  # cells that go through all sizes and prey together, with their sums in registers


cdef struct Table:
    Py_ssize_t sizes, kinds, cells
    const double* fish
    const double* density
    const double* supply
    const double* clearance
    const double* appetite
    double* eaten
    double* ration


cdef inlined graze(
    Table table, Py_ssize_t first, Py_ssize_t count, target fish, target rooms, target bites
) noexcept nogil:
    """By size: `rooms` is the appetite that is left, and `bites` what a fish would take of a prey.

    No share exceeds 1, so no room is negative. The fish are copied to lie together, as those do.
    """
    cdef Py_ssize_t prey, size, smallest, stop, i, n = table.cells
    cdef double total[STRIP]
    cdef double share[STRIP]
    cdef double rate, appetite, eaten, supply
    cdef const double* clearance
    cdef const double* density
    for size in range(table.sizes):
        appetite = table.appetite[size]
        for i in range(count):
            fish[size * STRIP + i] = table.fish[size * n + first + i]
            rooms[size * STRIP + i] = appetite
    for prey in range(table.kinds):
        clearance, density = table.clearance + prey, table.density + prey * n + first
        smallest, stop = 0, table.sizes  # of the sizes that take it
        while smallest < stop and not clearance[smallest * table.kinds] > 0:
            smallest += 1
        while smallest < stop and not clearance[(stop - 1) * table.kinds] > 0:
            stop -= 1
        for i in range(count):
            total[i] = ZERO
        for size in range(smallest, stop):
            rate = clearance[size * table.kinds]
            for i in range(count):
                bites[size * STRIP + i] = smaller(rate * density[i], rooms[size * STRIP + i])
                total[i] += fish[size * STRIP + i] * bites[size * STRIP + i]
        for i in range(count):
            supply = table.supply[prey * n + first + i]
            eaten = smaller(total[i], supply)
            share[i] = 1 if total[i] < supply else (eaten / total[i] if eaten > 0 else 0)
            table.eaten[prey * n + first + i] = eaten
        for size in range(smallest, stop):
            for i in range(count):
                rooms[size * STRIP + i] -= share[i] * bites[size * STRIP + i]
    for size in range(table.sizes):
        appetite = table.appetite[size]
        for i in range(count):
            table.ration[size * n + first + i] = appetite - rooms[size * STRIP + i]


cdef vectorised graze_strip(const Table* table, Py_ssize_t first, double* work) noexcept nogil:
    cdef double* rooms = work + table.sizes * STRIP
    cdef double* bites = rooms + table.sizes * STRIP
    if first + STRIP <= table.cells:  # with a count that is known, the loops unroll into registers
        graze(table[0], first, STRIP, work, rooms, bites)
    else:
        graze(table[0], first, table.cells - first, work, rooms, bites)


def feed(
    const double[:, ::1] fish,
    const double[:, ::1] density,
    const double[:, ::1] supply,
    const double[:, ::1] clearance,
    const double[::1] appetite,
    int threads,
):
    """Return the food eaten by (prey, cell) and each fish's ration by (size, cell).

    `fish[size, cell]` are numbers per area. A fish meets `clearance[size, prey]` (a volume) times
    `density[prey, cell]` (mass per volume) of each prey, in the order given, and eats until its
    `appetite[size]` is met. Where that would exceed `supply[prey, cell]` (mass per area), all are
    cut back alike and go on to the next prey.
    """
    cdef Py_ssize_t sizes = fish.shape[0], n = fish.shape[1], kinds = density.shape[0]
    cdef Py_ssize_t strip
    expect_threads(threads)
    expect("density", (kinds, density.shape[1]), (kinds, n))
    expect("supply", (supply.shape[0], supply.shape[1]), (kinds, n))
    expect("clearance", (clearance.shape[0], clearance.shape[1]), (sizes, kinds))
    expect_size("appetite", appetite.shape[0], sizes)
    food, rations = np.empty((kinds, n)), np.empty((sizes, n))
    cdef double[:, ::1] eaten = food, ration = rations
    cdef double[:, ::1] scratch = np.empty((threads, 3 * sizes * STRIP + LANES))
    cdef Table table = Table(
        sizes, kinds, n, &fish[0, 0], &density[0, 0], &supply[0, 0], &clearance[0, 0],
        &appetite[0], &eaten[0, 0], &ration[0, 0],
    )
    for strip in prange((n + STRIP - 1) // STRIP, nogil=True, num_threads=threads):
        graze_strip(&table, strip * STRIP, aligned(&scratch[threadid(), 0]))
    return food, rations
