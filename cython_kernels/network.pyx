"""A threshold network for each individual, which chooses its move (Huse 1998, Eqs 1-3)."""

include "common.pxi"

from libc.math cimport INFINITY, log

cdef enum:
    INPUTS = 6
    OUTPUTS = 9
    MOST_HIDDEN = 256
    BATCH = 128  # individuals that pass through a layer together
    AHEAD = 8  # weights are asked of memory this many individuals early
    LINE = 8  # numbers in a cache line


cdef vectorised _excite(
    source weights, source inputs, Py_ssize_t stride, Py_ssize_t hidden, target levels
) noexcept nogil:
    cdef Py_ssize_t h
    for h in range(hidden):
        levels[h] = (
            inputs[0] * weights[h]
            + inputs[stride] * weights[hidden + h]
            + inputs[2 * stride] * weights[2 * hidden + h]
            + inputs[3 * stride] * weights[3 * hidden + h]
            + inputs[4 * stride] * weights[4 * hidden + h]
            + inputs[5 * stride] * weights[5 * hidden + h]
        )


cdef inline Py_ssize_t _best(
    const double* weights, const unsigned char* fired, Py_ssize_t count, const int* reach
) noexcept nogil:
    cdef double outputs[OUTPUTS]
    cdef double highest, output
    cdef double[2] barrier = [0, -INFINITY]
    cdef Py_ssize_t h, move, best = 0
    for move in range(OUTPUTS):
        outputs[move] = 0
    for h in range(count):
        for move in range(OUTPUTS):
            outputs[move] += weights[fired[h] * OUTPUTS + move]
    highest = outputs[0]
    for move in range(1, OUTPUTS):
        # No branches: which move wins cannot be foreseen.
        output = outputs[move] + barrier[reach[move] < 0]
        best += (output > highest) * (move - best)
        highest = larger(output, highest)
    return best


cdef void _decide(
    const double* weights,
    Py_ssize_t genes,
    Py_ssize_t hidden,
    const Py_ssize_t* slots,
    const double* inputs,
    Py_ssize_t stride,
    const Py_ssize_t* cells,
    const int* reach,
    double limit,
    Py_ssize_t count,
    Py_ssize_t* moves,
) noexcept nogil:
    """One batch, a layer at a time: waiting for memory costs more than the sums do."""
    cdef double levels[MOST_HIDDEN]
    cdef unsigned char fired[BATCH][MOST_HIDDEN]
    cdef Py_ssize_t firing[BATCH]
    cdef Py_ssize_t k, h, n, second = INPUTS * hidden
    cdef const double* own
    for k in range(count):
        own = weights + slots[k] * genes
        if k + AHEAD < count:
            for h in range(second // LINE + 1):
                prefetch(weights + slots[k + AHEAD] * genes + h * LINE)
        _excite(own, inputs + k, stride, hidden, levels)
        n = 0
        for h in range(hidden):
            fired[k][n] = h
            n += levels[h] > limit
        firing[k] = n
        for h in range(n):
            prefetch(own + second + fired[k][h] * OUTPUTS)
            prefetch(own + second + fired[k][h] * OUTPUTS + OUTPUTS - 1)
    for k in range(count):
        own = weights + slots[k] * genes
        moves[k] = _best(own + second, fired[k], firing[k], reach + cells[k] * OUTPUTS)


def decide(
    const double[:, ::1] pool,
    Py_ssize_t first,
    const Py_ssize_t[::1] slots,
    const double[:, ::1] inputs,
    const Py_ssize_t[::1] cells,
    const int[:, ::1] reach,
    double threshold,
    int threads,
):
    """Each individual's move: the open one with the highest output, and the first in a tie.

    From column `first`, its row of the pool holds weights (input, hidden), then (hidden, move).
    `inputs` is (input, individual). `reach` (cell, move) is negative where a move is barred;
    move 0 never is.
    """
    cdef Py_ssize_t count = slots.shape[0], genes = pool.shape[1], batch, k
    cdef Py_ssize_t hidden = (genes - first) // (INPUTS + OUTPUTS)
    expect_threads(threads)
    if first < 0 or not 1 <= hidden <= MOST_HIDDEN:
        raise ValueError(f"pool has weights for {hidden} nodes; expected 1 to {MOST_HIDDEN}")
    if not 0 < threshold < 1:
        raise ValueError(f"threshold is {threshold}; expected between 0 and 1")
    expect("a row of pool", (genes,), (first + hidden * (INPUTS + OUTPUTS),))
    expect("inputs", (inputs.shape[0], inputs.shape[1]), (INPUTS, count))
    expect_size("cells", cells.shape[0], count)
    expect_size("a row of reach", reach.shape[1], OUTPUTS)
    expect_indices("slots", slots, 0, pool.shape[0])
    expect_indices("cells", cells, 0, reach.shape[0])

    # The sigmoid only rises, so the threshold can be taken back through it once.
    cdef double limit = log(threshold / (1 - threshold))
    chosen = np.empty(count, np.intp)
    cdef Py_ssize_t[::1] moves = chosen
    for batch in prange(
        (count + BATCH - 1) // BATCH, nogil=True, num_threads=threads, schedule="static"
    ):
        k = batch * BATCH
        _decide(
            &pool[0, first], genes, hidden, &slots[k], &inputs[0, k], count, &cells[k],
            &reach[0, 0], limit, min(<Py_ssize_t>BATCH, count - k), &moves[k],
        )
    return chosen
