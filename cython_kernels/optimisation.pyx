"""One stage of dynamic optimisation over state and cell, backwards and forwards.

An animal spawns, or else moves, pays for the move, survives and feeds where it arrives. States are
evenly spaced classes. One that falls between two is shared between them; class -1 is dead, and the
top class is a cap. The state axis of `gain`, `chance`, `survival` and `rule` may have length 1.
"""

include "common.pxi"

from libc.math cimport NAN, floor

cdef enum:
    MOVES = 9  # move 0 stays
    SPAWN = 9
    STRIP = 256  # cells that are worked on at a time
    SPAN = 64  # the most cells in a run
    WIDEST = 6  # classes worth sweeping; beyond that, each cell looks up its own

cdef enum:  # the rows of what `forward` books for each cell
    SPAWNERS, OFFSPRING, KILLED, STARVED, BOOKS


cdef struct Layered:  # an array (layer, state, cell) whose state axis may be shared
    const double* first
    Py_ssize_t layer, state


cdef struct Stage:
    Py_ssize_t states, cells, outcomes
    Layered gain, chance, survival, rule
    const int* neighbours
    const double* effort
    const double* cost
    const double* speed
    const double* top_speed
    const double* spawning
    const double* fecundity


cdef inline const double* row(Layered array, Py_ssize_t layer, Py_ssize_t state) noexcept nogil:
    return array.first + layer * array.layer + state * array.state


cdef inline double bounded(double loss, Py_ssize_t state, Py_ssize_t states) noexcept nogil:
    """A loss of classes that ends between death and the cap. A NaN comes out in range too."""
    return larger(smaller(loss, state + 1), state + 1 - states)


cdef inline double less(const double* fitness, Py_ssize_t stride, double part) noexcept nogil:
    """The fitness a part of a class lower down."""
    return fitness[0] - part * (fitness[0] - fitness[-stride])


cdef vectorised interpolate(
    target out, source table, Py_ssize_t stride, Py_ssize_t state, Py_ssize_t states,
    source change, double factor, Py_ssize_t n,
) noexcept nogil:
    """The fitness of `n` cells after each loses `factor * change` classes.

    Neighbouring cells land in few classes, and a sweep over these is faster than a look-up.
    """
    cdef double part[STRIP]
    cdef int landing[STRIP]
    cdef double loss, whole, above, below, found, held
    cdef int k, lowest = states, highest = -1
    cdef Py_ssize_t i
    for i in range(n):
        loss = bounded(factor * change[i], state, states)
        whole = floor(loss)
        part[i] = loss - whole
        landing[i] = <int>state - <int>whole
        lowest = min(lowest, landing[i])
        highest = max(highest, landing[i])
        out[i] = 0
    if highest - lowest >= WIDEST:
        for i in range(n):
            k = landing[i]
            above = table[k * stride + i] if k >= 0 else 0
            below = table[(k - 1) * stride + i] if k > 0 else 0
            out[i] = above - part[i] * (above - below)
        return
    if lowest <= 0:
        for i in range(n):
            above = table[i] - part[i] * table[i]
            out[i] = above if landing[i] == 0 else 0
    for k in range(max(lowest, 1), highest + 1):
        for i in range(n):
            found, held = less(table + k * stride + i, stride, part[i]), out[i]
            out[i] = found if landing[i] == k else held


cdef vectorised value_arrival(
    const Stage* stage, source fitness, target arrived, Py_ssize_t state
) noexcept nogil:
    """The fitness of one state on arriving in each cell (Giske et al. 1992, Eq. 3)."""
    cdef double later[STRIP]
    cdef double mean[STRIP]
    cdef const double* weight
    cdef Py_ssize_t strip, first, n, outcome, i
    for strip in range((stage.cells + STRIP - 1) // STRIP):
        first = strip * STRIP
        n = min(STRIP, stage.cells - first)
        for i in range(n):
            mean[i] = 0
        for outcome in range(stage.outcomes):
            interpolate(
                later, fitness + first, stage.cells, state, stage.states,
                row(stage.gain, outcome, state) + first, -1, n,
            )
            weight = row(stage.chance, outcome, state) + first
            for i in range(n):
                mean[i] += weight[i] * later[i]
        weight = row(stage.survival, 0, state) + first
        for i in range(n):
            arrived[first + i] = weight[i] * mean[i]


cdef struct Run:  # consecutive cells from which each move reaches consecutive cells
    Py_ssize_t first, count
    Py_ssize_t reached[MOVES]  # from the first cell
    double most  # effort
    double effort[MOVES][SPAN]
    double speed[MOVES][SPAN]  # NaN where the move leads nowhere, which no top speed matches


cdef void find_run(const Stage* stage, Run* run, Py_ssize_t first, Py_ssize_t stop) noexcept nogil:
    """The longest run from a cell. A move that leads nowhere fits any run."""
    cdef Py_ssize_t move, i, at, reached, count = min(SPAN, stop - first)
    cdef bint seen
    cdef double most = 0
    for move in range(MOVES):
        at, reached, seen = move * stage.cells + first, 0, False
        for i in range(count):
            if stage.neighbours[at + i] < 0:
                run.effort[move][i], run.speed[move][i] = 0, NAN
                continue
            if seen and stage.neighbours[at + i] != reached + i:
                count = i
                break
            reached, seen = stage.neighbours[at + i] - i, True
            run.effort[move][i], run.speed[move][i] = stage.effort[at + i], stage.speed[at + i]
            if stage.effort[at + i] > most:
                most = stage.effort[at + i]
        run.reached[move] = reached
    run.first, run.count, run.most = first, count, most


cdef vectorised compare_moves(
    const Stage* stage, const Run* run, source arrived, target best, target choice
) noexcept nogil:
    """The best move of every state in a run and its fitness (Eqs 4 and 5), or the rule's mean.

    It works on whole vectors, so it reads and writes a little past the run's end.
    """
    cdef double value[MOVES][SPAN]
    cdef const double* above
    cdef const double* share
    cdef Py_ssize_t state, move, i, at, cells = stage.cells
    cdef Py_ssize_t n = (run.count + LANES - 1) // LANES * LANES
    cdef double cost, top, offer, held, chosen
    for state in range(stage.states):
        cost, top, at = stage.cost[state], stage.top_speed[state], state * (STRIP + LANES)
        if stage.rule.first == NULL and cost * run.most < 1:  # the usual case: under one class
            above = arrived + state * cells
            for i in range(n):
                held, chosen = less(above + run.reached[0] + i, cells, cost * run.effort[0][i]), 0
                for move in range(1, MOVES):
                    offer = less(above + run.reached[move] + i, cells, cost * run.effort[move][i])
                    offer = offer if run.speed[move][i] <= top else 0
                    chosen = <double>move if offer > held else chosen
                    held = larger(offer, held)
                best[at + i], choice[at + i] = held, chosen
            continue
        for move in range(MOVES):
            interpolate(
                value[move], arrived + run.reached[move], cells, state, stage.states,
                run.effort[move], cost, n,
            )
            for i in range(n):  # those who cannot make the move stay
                offer, held = value[move][i], value[0][i]
                value[move][i] = offer if run.speed[move][i] <= top else held
        if stage.rule.first == NULL:
            for i in range(n):
                held, chosen = value[0][i], 0
                for move in range(1, MOVES):
                    chosen = <double>move if value[move][i] > held else chosen
                    held = larger(value[move][i], held)
                best[at + i], choice[at + i] = held, chosen
        else:
            for i in range(n):
                best[at + i] = choice[at + i] = 0
            for move in range(MOVES):
                share = row(stage.rule, move, state) + run.first
                for i in range(run.count):
                    best[at + i] += share[i] * value[move][i]


cdef vectorised decide(
    const Stage* stage, source arrived, double* best, target fitness, unsigned char* choices,
    Py_ssize_t first,
) noexcept nogil:
    """The fitness and the choice of every state in one strip of cells."""
    cdef Run run
    cdef int taken[STRIP]
    cdef double* choice = best + stage.states * (STRIP + LANES)
    cdef const double* spawning = stage.spawning + first
    cdef Py_ssize_t state, at, i = 0, n = min(STRIP, stage.cells - first)
    cdef double fecundity, held, chosen
    memset(&run, 0, sizeof(run))
    while i < n:
        find_run(stage, &run, first + i, first + n)
        compare_moves(stage, &run, arrived, best + i, choice + i)
        i += run.count
    for state in range(stage.states):
        at, fecundity = state * stage.cells + first, stage.fecundity[state]
        for i in range(n):
            held, chosen = best[state * (STRIP + LANES) + i], choice[state * (STRIP + LANES) + i]
            taken[i] = <int>(<double>SPAWN if spawning[i] * fecundity > held else chosen)
            fitness[at + i] = larger(spawning[i] * fecundity, held)
        for i in range(n):
            choices[at + i] = <unsigned char>taken[i]


cdef Layered layered(
    str name, const double[:, :, ::1] array, Py_ssize_t layers, const Stage* stage
) except *:
    cdef bint shared = array.shape[1] == 1
    expect(
        name,
        (array.shape[0], array.shape[1], array.shape[2]),
        (layers, 1 if shared else stage.states, stage.cells),
    )
    return Layered(&array[0, 0, 0], array.shape[1] * stage.cells, 0 if shared else stage.cells)


cdef Stage checked(
    const double[:, ::1] field,
    const int[:, ::1] neighbours,
    const double[:, :, ::1] gain,
    const double[:, :, ::1] chance,
    const double[:, ::1] survival,
    const double[:, ::1] effort,
    const double[::1] cost,
    const double[:, ::1] speed,
    const double[::1] top_speed,
    const double[::1] spawning,
    const double[::1] fecundity,
) except *:
    """The stage as pointers, once its shapes fit a (state, cell) field."""
    cdef Stage stage
    cdef Py_ssize_t move, cell, states = field.shape[0], cells = field.shape[1]
    if states < 1 or cells < 1:
        raise ValueError(f"there are {states} states and {cells} cells; expected at least 1")
    stage.states, stage.cells, stage.outcomes = states, cells, gain.shape[0]
    expect("neighbours", (neighbours.shape[0], neighbours.shape[1]), (MOVES, cells))
    expect("effort", (effort.shape[0], effort.shape[1]), (MOVES, cells))
    expect("speed", (speed.shape[0], speed.shape[1]), (MOVES, cells))
    expect("cost", (cost.shape[0],), (states,))
    expect("top_speed", (top_speed.shape[0],), (states,))
    expect("spawning", (spawning.shape[0],), (cells,))
    expect("fecundity", (fecundity.shape[0],), (states,))
    stage.gain = layered("gain", gain, stage.outcomes, &stage)
    stage.chance = layered("chance", chance, stage.outcomes, &stage)
    stage.survival = layered("survival", np.asarray(survival)[None], 1, &stage)
    stage.rule = Layered(NULL, 0, 0)
    for move in range(MOVES):
        for cell in range(cells):
            if not -1 <= neighbours[move, cell] < cells:
                raise ValueError(
                    f"neighbours holds {neighbours[move, cell]}; expected -1 to {cells - 1}"
                )
    for cell in range(cells):
        if neighbours[0, cell] != cell:
            raise ValueError(f"move 0 leaves cell {cell}; expected it to stay")
    stage.neighbours, stage.effort, stage.speed = &neighbours[0, 0], &effort[0, 0], &speed[0, 0]
    stage.cost, stage.top_speed = &cost[0], &top_speed[0]
    stage.spawning, stage.fecundity = &spawning[0], &fecundity[0]
    return stage


def backward(
    const double[:, ::1] later not None,
    const double[:, :, ::1] rule,
    const int[:, ::1] neighbours not None,
    const double[:, :, ::1] gain not None,
    const double[:, :, ::1] chance not None,
    const double[:, ::1] survival not None,
    const double[:, ::1] effort not None,
    const double[::1] cost not None,
    const double[:, ::1] speed not None,
    const double[::1] top_speed not None,
    const double[::1] spawning not None,
    const double[::1] fecundity not None,
    int threads,
):
    """Return the (state, cell) fitness and best choice, given the fitness a stage `later`.

    Ties go to the first choice. Under a `rule` of (move, state, cell) shares, only spawning is
    chosen. A move costs `effort[move, cell] * cost[state]` classes, neither negative, and is barred
    where its speed is over the state's top speed.
    """
    expect_threads(threads)
    cdef Stage stage = checked(
        later, neighbours, gain, chance, survival, effort, cost, speed, top_speed, spawning,
        fecundity,
    )
    if rule is not None:
        stage.rule = layered("rule", rule, MOVES, &stage)
    cdef Py_ssize_t state, strip, states = stage.states, cells = stage.cells
    values, chosen = np.empty((states, cells)), np.empty((states, cells), np.uint8)
    cdef double[:, ::1] fitness = values
    cdef unsigned char[:, ::1] choices = chosen
    # Below state 0 lie the dead, and a run may read past either end.
    cdef double[::1] padded = np.empty((states + 1) * cells + 2 * SPAN)
    cdef double* arrived = &padded[SPAN + cells]
    padded[:SPAN + cells] = 0
    padded[SPAN + (states + 1) * cells:] = 0
    cdef double[:, ::1] scratch = np.empty((threads, 2 * states * (STRIP + LANES)))
    for state in prange(states, nogil=True, num_threads=threads, schedule="static"):
        value_arrival(&stage, &later[0, 0], arrived + state * cells, state)
    for strip in prange(
        (cells + STRIP - 1) // STRIP, nogil=True, num_threads=threads, schedule="static"
    ):
        decide(
            &stage, arrived, &scratch[threadid(), 0], &fitness[0, 0], &choices[0, 0], strip * STRIP
        )
    return values, chosen


cdef struct Population:
    double* numbers  # (state, cell)
    double* books  # (book, cell)
    double* growth  # (cell)
    const double* size  # (state)


cdef inline void land(
    const Stage* stage, Population into, double number, Py_ssize_t state, Py_ssize_t cell,
    double loss,
) noexcept nogil:
    """Share animals that lose classes between the two nearest: the adjoint of `interpolate`."""
    loss = bounded(loss, state, stage.states)
    cdef Py_ssize_t k, above = state + stage.states - <Py_ssize_t>(loss + stage.states)
    above += state - above > loss  # the sum may have been rounded up
    cdef double lower = number * (loss - (state - above)), part
    for k in range(above - 1, above + 1):
        part = number - lower if k == above else lower
        if k < 0:
            into.books[STARVED * stage.cells + cell] += part
        else:
            into.numbers[k * stage.cells + cell] += part
            into.growth[cell] += part * (into.size[k] - into.size[state])


cdef inline void act(
    const Stage* stage, Population into, double* taken, double number, Py_ssize_t state,
    Py_ssize_t cell, Py_ssize_t choice,
) noexcept nogil:
    cdef Py_ssize_t at = choice * stage.cells + cell
    if choice == SPAWN:
        into.books[SPAWNERS * stage.cells + cell] += number
        into.books[OFFSPRING * stage.cells + cell] += (
            number * stage.spawning[cell] * stage.fecundity[state]
        )
    else:
        if stage.neighbours[at] < 0 or stage.speed[at] > stage.top_speed[state]:
            choice, at = 0, cell
        land(stage, into, number, state, stage.neighbours[at], stage.effort[at] * stage.cost[state])
    taken[choice] += number


cdef void live(
    const Stage* stage, const double* arrived, Population into, Py_ssize_t first
) noexcept nogil:
    """Let those who arrived in one strip of cells die or feed."""
    cdef Py_ssize_t state, cell, outcome
    cdef double number, alive
    for state in range(stage.states):
        for cell in range(first, min(first + STRIP, stage.cells)):
            number = arrived[state * stage.cells + cell]
            if number == 0:
                continue
            alive = number * row(stage.survival, 0, state)[cell]
            into.books[KILLED * stage.cells + cell] += number - alive
            for outcome in range(stage.outcomes):
                land(
                    stage, into, alive * row(stage.chance, outcome, state)[cell], state, cell,
                    -row(stage.gain, outcome, state)[cell],
                )


def forward(
    const double[:, ::1] numbers not None,
    const unsigned char[:, ::1] choices not None,
    const double[:, :, ::1] rule,
    const double[::1] size not None,
    const int[:, ::1] neighbours not None,
    const double[:, :, ::1] gain not None,
    const double[:, :, ::1] chance not None,
    const double[:, ::1] survival not None,
    const double[:, ::1] effort not None,
    const double[::1] cost not None,
    const double[:, ::1] speed not None,
    const double[::1] top_speed not None,
    const double[::1] spawning not None,
    const double[::1] fecundity not None,
    int threads,
):
    """Take (state, cell) numbers through the stage: the adjoint of `backward`.

    A `rule`, with shares for nine or all ten choices, replaces every choice but that to spawn.
    Return the growth in summed size by cell; the numbers afterwards; the spawners, offspring,
    killed and starved by cell; and the numbers that took each choice.
    """
    expect_threads(threads)
    cdef Stage stage = checked(
        numbers, neighbours, gain, chance, survival, effort, cost, speed, top_speed, spawning,
        fecundity,
    )
    cdef Py_ssize_t state, cell, choice, strip, states = stage.states, cells = stage.cells
    cdef Py_ssize_t options = 0
    expect("choices", (choices.shape[0], choices.shape[1]), (states, cells))
    expect("size", (size.shape[0],), (states,))
    if (highest := np.max(choices)) > SPAWN:
        raise ValueError(f"choices holds {highest}; expected 0 to {SPAWN}")
    if rule is not None:
        options = MOVES + (rule.shape[0] > MOVES)
        stage.rule = layered("rule", rule, options, &stage)

    results = np.zeros(cells), np.zeros((states, cells)), np.zeros((BOOKS, cells)), np.zeros(10)
    cdef double[::1] growth = results[0], taken = results[3]
    cdef double[:, ::1] after = results[1], books = results[2], arrived = np.zeros((states, cells))
    cdef Population into = Population(&arrived[0, 0], &books[0, 0], &growth[0], &size[0])
    cdef double number, share
    with nogil:  # on one thread, since many cells send to one
        for state in range(states):
            for cell in range(cells):
                number = numbers[state, cell]
                if number == 0:
                    continue
                if options == 0 or choices[state, cell] == SPAWN:
                    act(&stage, into, &taken[0], number, state, cell, choices[state, cell])
                    continue
                for choice in range(options):
                    share = row(stage.rule, choice, state)[cell]
                    if share != 0:
                        act(&stage, into, &taken[0], number * share, state, cell, choice)
    into.numbers = &after[0, 0]
    for strip in prange(
        (cells + STRIP - 1) // STRIP, nogil=True, num_threads=threads, schedule="static"
    ):
        live(&stage, &arrived[0, 0], into, strip * STRIP)
    return results
