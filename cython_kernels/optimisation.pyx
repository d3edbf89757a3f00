"""One stage of dynamic optimisation over state and cell, backwards and forwards.

An animal spawns, or else moves, pays for the move, survives and feeds where it arrives. States are
evenly spaced classes. One that falls between two is shared between them; class -1 is dead, and the
top class is a cap. The state axis of `gain`, `chance`, `survival` and `rule` may have length 1.
The stage that is `given` holds its arrays as attributes, as the optimal capelin's `Stage` does.
"""

include "common.pxi"

from libc.math cimport NAN, fabs, floor

cdef enum:
    MOVES = 9  # move 0 stays
    SPAWN = 9
    STRIP = 256  # cells that are worked on at a time
    SPAN = 64  # the most cells in a run

cdef enum:  # the rows of what `forward` books for each cell
    SPAWNERS, OFFSPRING, KILLED, STARVED, BOOKS

cdef double NOTHING[STRIP]  # the fitness of the dead; static, so all zero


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


cdef inline Py_ssize_t whole_vectors(Py_ssize_t count) noexcept nogil:
    return (count + LANES - 1) // LANES * LANES


cdef inline double bounded(double loss, Py_ssize_t state, Py_ssize_t states) noexcept nogil:
    """A loss of classes that ends between death and the cap. A NaN comes out in range too."""
    return larger(smaller(loss, state + 1), state + 1 - states)


cdef inline double less(double above, double below, double part) noexcept nogil:
    """The fitness a part of the way down to the next class."""
    return above - part * (above - below)


cdef inline const double* level(
    const Stage* stage, const double* table, Py_ssize_t state
) noexcept nogil:
    """A state's row in a (state, cell) table of fitness."""
    if state < 0:
        return NOTHING
    return table + min(state, stage.states - 1) * stage.cells


cdef vectorised interpolate(
    const Stage* stage, target out, const double* table, Py_ssize_t state, source change,
    double factor, Py_ssize_t n,
) noexcept nogil:
    """The fitness in `n` cells after each loses `factor * change` classes.

    Most land within a class of the middle one, and choosing among three is faster than a look-up.
    """
    cdef Py_ssize_t i, k, strays = 0, states = stage.states
    cdef double loss, whole, above, below, top, high, low, bottom
    cdef double usual = floor(bounded(factor * change[n // 2], state, states))
    k = state - <Py_ssize_t>usual
    cdef const double* tops = level(stage, table, k + 1)
    cdef const double* highs = level(stage, table, k)
    cdef const double* lows = level(stage, table, k - 1)
    cdef const double* bottoms = level(stage, table, k - 2)
    for i in range(n):
        loss = bounded(factor * change[i], state, states)
        whole = floor(loss)
        top, high, low, bottom = tops[i], highs[i], lows[i], bottoms[i]
        above, below = (top if whole < usual else high), (high if whole < usual else low)
        above, below = (low if whole > usual else above), (bottom if whole > usual else below)
        out[i] = less(above, below, loss - whole)
        strays += fabs(whole - usual) > 1
    for i in range(n if strays else 0):
        loss = bounded(factor * change[i], state, states)
        k = state - <Py_ssize_t>floor(loss)
        above, below = level(stage, table, k)[i], level(stage, table, k - 1)[i]
        out[i] = less(above, below, loss - floor(loss))


cdef vectorised value_arrival(
    const Stage* stage, source fitness, target arrived, Py_ssize_t state
) noexcept nogil:
    """The fitness of one state on arriving in each cell (Giske et al. 1992, Eq. 3)."""
    cdef double later[STRIP]
    cdef double mean[STRIP]
    cdef const double* gain
    cdef const double* weight
    cdef Py_ssize_t strip, first, n, outcome, i
    for strip in range((stage.cells + STRIP - 1) // STRIP):
        first = strip * STRIP
        n = min(STRIP, stage.cells - first)
        for outcome in range(stage.outcomes):
            gain = row(stage.gain, outcome, state) + first
            for i in range(min(STRIP, stage.cells - first - n) // LANES):
                prefetch(gain + STRIP + i * LANES)
            interpolate(stage, later, fitness + first, state, gain, -1, n)
            weight = row(stage.chance, outcome, state) + first
            for i in range(n):
                mean[i] = (mean[i] if outcome else 0) + weight[i] * later[i]
        weight = row(stage.survival, 0, state) + first
        for i in range(n):
            arrived[first + i] = weight[i] * mean[i]


cdef struct Run:  # consecutive cells from which each move reaches consecutive cells
    Py_ssize_t first, count
    Py_ssize_t reached[MOVES]  # from the first cell
    double most  # effort
    double effort[MOVES][SPAN]
    double speed[MOVES][SPAN]  # NaN where the move leads nowhere, which no top speed matches


cdef vectorised find_run(const Stage* stage, Run* run, Py_ssize_t stop) noexcept nogil:
    """Go on to the next run, as long as it can be. A move that leads nowhere fits any run."""
    run.first += run.count
    cdef double most[SPAN]
    cdef const int* reached
    cdef Py_ssize_t move, i, at
    cdef int k, start, count = min(SPAN, stop - run.first), end = count
    cdef double effort, speed
    for move in range(MOVES):
        reached, k = stage.neighbours + move * stage.cells + run.first, 0
        while k < count - 1 and reached[k] < 0:
            k += 1
        run.reached[move] = start = reached[k] - k
        for k in range(count):
            end = min(end, k if (reached[k] >= 0) & (reached[k] != start + k) else <int>SPAN)
        count = end
    run.count, run.most = count, 0
    count = min(whole_vectors(count), stop - run.first)
    for i in range(count):
        most[i] = 0
    for move in range(MOVES):
        at = move * stage.cells + run.first
        for i in range(count):
            effort, speed = stage.effort[at + i], stage.speed[at + i]
            effort = 0 if stage.neighbours[at + i] < 0 else effort
            run.speed[move][i] = NAN if stage.neighbours[at + i] < 0 else speed
            run.effort[move][i], most[i] = effort, larger(effort, most[i])
    for i in range(run.count):
        run.most = larger(most[i], run.most)


cdef vectorised compare_moves(
    const Stage* stage, const Run* run, source arrived, target best, target choice, Py_ssize_t n
) noexcept nogil:
    """The best move of every state in a run and its fitness (Eqs 4 and 5), or the rule's mean."""
    cdef double value[MOVES][SPAN]
    cdef const double* share
    cdef Py_ssize_t state, move, i, to, cells = stage.cells
    cdef double cost, top, offer, held, chosen
    for state in range(stage.states):
        cost, top = stage.cost[state], stage.top_speed[state]
        if stage.rule.first == NULL and cost * run.most < 1:  # the usual case: under one class
            for i in range(n):
                to, chosen = state * cells + run.reached[0] + i, 0
                held = less(arrived[to], arrived[to - cells], cost * run.effort[0][i])
                for move in range(1, MOVES):
                    to = state * cells + run.reached[move] + i
                    offer = less(arrived[to], arrived[to - cells], cost * run.effort[move][i])
                    offer = offer if run.speed[move][i] <= top else 0
                    chosen = <double>move if offer > held else chosen
                    held = larger(held, offer)
                best[state * cells + i], choice[state * STRIP + i] = held, chosen
            continue
        for move in range(MOVES):
            interpolate(
                stage, value[move], arrived + run.reached[move], state, run.effort[move], cost, n
            )
            for i in range(n):  # those who cannot make the move stay
                offer, held = value[move][i], value[0][i]
                value[move][i] = offer if run.speed[move][i] <= top else held
        if stage.rule.first == NULL:
            for i in range(n):
                held, chosen = value[0][i], 0
                for move in range(1, MOVES):
                    chosen = <double>move if value[move][i] > held else chosen
                    held = larger(held, value[move][i])
                best[state * cells + i], choice[state * STRIP + i] = held, chosen
        else:
            for i in range(n):
                best[state * cells + i] = choice[state * STRIP + i] = 0
            for move in range(MOVES):
                share = row(stage.rule, move, state) + run.first
                for i in range(n):
                    best[state * cells + i] += share[i] * value[move][i]


cdef vectorised decide(
    const Stage* stage, source arrived, target choice, target fitness, unsigned char* choices,
    Py_ssize_t first,
) noexcept nogil:
    """The fitness and the choice of every state in one strip of cells."""
    cdef Run run
    cdef int taken[STRIP]
    cdef const double* spawning = stage.spawning + first
    cdef Py_ssize_t state, at, i, grounds = 0, stop = min(first + STRIP, stage.cells)
    cdef double fecundity, held, chosen
    run.first, run.count = first, 0
    while run.first + run.count < stop:
        find_run(stage, &run, stop)
        # Whole vectors are fastest. The next run overwrites what lies past the end of this one.
        compare_moves(
            stage, &run, arrived, fitness + run.first, choice + run.first - first,
            min(whole_vectors(run.count), stop - run.first),
        )
    for i in range(stop - first):
        grounds += spawning[i] != 0
    for state in range(stage.states):
        at, fecundity = state * stage.cells + first, stage.fecundity[state]
        for i in range(stop - first if grounds else 0):
            held, chosen = fitness[at + i], choice[state * STRIP + i]
            choice[state * STRIP + i] = <double>SPAWN if spawning[i] * fecundity > held else chosen
            fitness[at + i] = larger(held, spawning[i] * fecundity)
        for i in range(stop - first):
            taken[i] = <int>choice[state * STRIP + i]
        for i in range(stop - first):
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


cdef Stage checked(const double[:, ::1] field, const int[:, ::1] neighbours, given) except *:
    """A stage as pointers into the arrays that it holds, once they fit a (state, cell) field."""
    cdef const double[:, :, ::1] gain = given.gain, chance = given.chance
    cdef const double[:, ::1] survival = given.survival, effort = given.effort, speed = given.speed
    cdef const double[::1] cost = given.cost, top_speed = given.top_speed
    cdef const double[::1] spawning = given.spawning, fecundity = given.fecundity
    cdef Stage stage
    cdef Py_ssize_t cell, states = field.shape[0], cells = field.shape[1]
    if min(states, cells, gain.shape[0]) < 1:
        raise ValueError("expected at least one state, cell and outcome")
    stage.states, stage.cells, stage.outcomes = states, cells, gain.shape[0]
    expect("neighbours", (neighbours.shape[0], neighbours.shape[1]), (MOVES, cells))
    expect("effort", (effort.shape[0], effort.shape[1]), (MOVES, cells))
    expect("speed", (speed.shape[0], speed.shape[1]), (MOVES, cells))
    expect_size("cost", cost.shape[0], states)
    expect_size("top_speed", top_speed.shape[0], states)
    expect_size("spawning", spawning.shape[0], cells)
    expect_size("fecundity", fecundity.shape[0], states)
    stage.gain = layered("gain", gain, stage.outcomes, &stage)
    stage.chance = layered("chance", chance, stage.outcomes, &stage)
    stage.survival = layered("survival", np.asarray(survival)[None], 1, &stage)
    stage.rule = Layered(NULL, 0, 0)
    for extreme in (np.min(neighbours), np.max(neighbours)):
        if not -1 <= extreme < cells:
            raise ValueError(f"neighbours holds {extreme}; expected -1 to {cells - 1}")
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
    given not None,
    int threads,
):
    """Return the (state, cell) fitness and best choice, given the fitness a stage `later`.

    Ties go to the first choice. Under a `rule` of (move, state, cell) shares, only spawning is
    chosen. A move costs `effort[move, cell] * cost[state]` classes, neither negative, and is barred
    where its speed is over the state's top speed.
    """
    expect_threads(threads)
    cdef Stage stage = checked(later, neighbours, given)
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
    cdef double[:, ::1] scratch = np.empty((threads, states * STRIP))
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
    const double[::1] size not None,
    const int[:, ::1] neighbours not None,
    given not None,
    int threads,
):
    """Take (state, cell) numbers through the stage: the adjoint of `backward`.

    Return the growth in summed size by cell; the numbers afterwards; the spawners, offspring,
    killed and starved by cell; and the numbers that took each choice.
    """
    expect_threads(threads)
    cdef Stage stage = checked(numbers, neighbours, given)
    cdef Py_ssize_t state, cell, strip, states = stage.states, cells = stage.cells
    expect("choices", (choices.shape[0], choices.shape[1]), (states, cells))
    expect_size("size", size.shape[0], states)
    if (highest := np.max(choices)) > SPAWN:
        raise ValueError(f"choices holds {highest}; expected 0 to {SPAWN}")

    results = np.zeros(cells), np.zeros((states, cells)), np.zeros((BOOKS, cells)), np.zeros(10)
    cdef double[::1] growth = results[0], taken = results[3]
    cdef double[:, ::1] after = results[1], books = results[2], arrived = np.zeros((states, cells))
    cdef Population into = Population(&arrived[0, 0], &books[0, 0], &growth[0], &size[0])
    cdef double number
    with nogil:  # on one thread, since many cells send to one
        for state in range(states):
            for cell in range(cells):
                number = numbers[state, cell]
                if number != 0:
                    act(&stage, into, &taken[0], number, state, cell, choices[state, cell])
    into.numbers = &after[0, 0]
    for strip in prange(
        (cells + STRIP - 1) // STRIP, nogil=True, num_threads=threads, schedule="static"
    ):
        live(&stage, &arrived[0, 0], into, strip * STRIP)
    return results
