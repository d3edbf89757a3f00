"""The backward pass against every possible policy, and the forward pass against the backward."""

import itertools

import attrs
import numpy as np
import pytest
from kits.kernel_cases import patchy, random_stage, shares
from numpy.testing import assert_allclose, assert_array_equal

from mallotus.components.capelin._shared.moves import MOVES, SPAWN, STAY, neighbours_of
from mallotus.components.capelin.optimal.solver import Fate, follow, solve
from mallotus.components.capelin.optimal.stage import Stage
from mallotus.coupler._basics.errors import ParameterError

seeds = pytest.mark.parametrize("seed", range(5))
PAIR = neighbours_of(np.ones((1, 2), bool))  # move 1 goes from cell 0 to cell 1
BAY = np.random.default_rng(0).random((6, 7)) < 0.85


def problem(seed, wet=BAY, states=7, count=6):
    """A generator; the stages, their count and the neighbours; and the terminal fitness."""
    random, cells = np.random.default_rng(seed), np.sum(wet)
    stages = [Stage(**random_stage(random, states, cells)) for _ in range(count)]
    given = stages.__getitem__, count, neighbours_of(np.array(wet, bool))
    return random, given, 2 * random.random((states, cells))


def lived(choices, stages, count, neighbours, numbers, rule=None):
    """The fate in each stage. A rule splits those who do not spawn among the moves."""
    fates, size = [], np.arange(len(numbers), dtype=float)
    for n in range(count):
        groups = [(numbers, choices[n])]
        if rule is not None:
            groups = [
                (numbers * share, np.where(choices[n] == SPAWN, SPAWN, move).astype(np.uint8))
                for move, share in enumerate(rule(n))
            ]
        parts = [attrs.astuple(follow(*group, stages(n), neighbours, size)) for group in groups]
        fates.append(Fate(*map(sum, zip(*parts, strict=True))))
        numbers = fates[-1].alive
    return fates


def earned(fates, terminal):
    return sum(fate.offspring.sum() for fate in fates) + (fates[-1].alive * terminal).sum()


def spread(position, states):
    """The share in each class of those at a position: a tent, cut off at the cap."""
    return np.maximum(0, 1 - abs(np.arange(states) - min(position, states - 1)))


def options(stage, neighbours, state, cell):
    """Each open choice, with what it pays at once and its chances of every (state, cell) next."""
    shape = states, _ = len(stage.cost), len(stage.spawning)
    gain, chance = (np.broadcast_to(a, (3, *shape)) for a in (stage.gain, stage.chance))
    yield SPAWN, stage.spawning[cell] * stage.fecundity[state], np.zeros(shape)
    for move, to in enumerate(neighbours[:, cell]):
        if move != STAY and (to < 0 or stage.speed[move, cell] > stage.top_speed[state]):
            continue
        after, tired = np.zeros(shape), state - stage.effort[move, cell] * stage.cost[state]
        for s, arrived in enumerate(spread(tired, states)):
            alive = arrived * np.broadcast_to(stage.survival, shape)[s, to]
            for g, e in zip(gain[:, s, to], chance[:, s, to], strict=True):
                after[:, to] += alive * e * spread(s + g, states)
        yield move, 0.0, after


def every_policy(stages, count, neighbours, terminal):
    """The fitness of all policies, (policy, state and cell), and each stage's tables of choices."""
    values, tables = terminal.reshape(1, -1), []
    for index in reversed(range(count)):
        each = [list(options(stages(index), neighbours, *at)) for at in np.ndindex(terminal.shape)]
        choices, paid, chances = (
            np.array([[option[part] for option in table] for table in itertools.product(*each)])
            for part in range(3)
        )
        later = values @ chances.reshape(*paid.shape, -1).transpose(0, 2, 1)
        values = (paid[:, None] + later).reshape(-1, terminal.size)
        tables.insert(0, choices.tolist())
    return values, tables


@seeds
@pytest.mark.parametrize(
    ("wet", "states", "count"),
    [([[1, 1]], 2, 3), ([[1], [1]], 3, 2), ([[1, 1], [1, 0]], 2, 2), ([[1, 1], [1, 1]], 1, 2)],
)
def test_the_policy_is_the_best_of_all_policies(seed, wet, states, count):
    _, given, terminal = problem([seed, states, count], wet, states, count)
    values, tables = every_policy(*given, terminal)
    policy = solve(*given, terminal)
    assert_allclose(policy.fitness.ravel(), values.max(axis=0), rtol=1e-12)
    ours = [
        table.index(row.ravel().tolist()) for table, row in zip(tables, policy.choices, strict=True)
    ]
    number = np.ravel_multi_index(ours, [len(table) for table in tables])
    assert_allclose(values[number], values.max(axis=0), rtol=1e-12)


@seeds
@pytest.mark.parametrize("ruled", [False, True])
def test_the_forward_pass_earns_what_was_promised_and_loses_nobody(seed, ruled):
    random, given, terminal = problem(seed)
    rule = shares(random, 9, 6, *terminal.shape).swapaxes(0, 1).__getitem__ if ruled else None
    policy, initial = solve(*given, terminal, rule=rule), patchy(random, *terminal.shape)
    fates = lived(policy.choices, *given, initial, rule)
    assert earned(fates, terminal) == pytest.approx((initial * policy.fitness).sum(), rel=1e-13)
    alive = [initial.sum(), *(fate.alive.sum() for fate in fates)]
    gone = np.sum([(fate.spawners, fate.killed, fate.starved) for fate in fates], axis=2)
    assert gone.sum(axis=0).min() > 0
    assert_allclose(-np.diff(alive), gone.sum(axis=1), rtol=1e-12)
    assert_allclose([fate.taken.sum() for fate in fates], alive[:-1], rtol=1e-12)


@seeds
def test_no_other_behaviour_earns_more(seed):
    random, given, terminal = problem(seed)
    best, initial = solve(*given, terminal), np.ones_like(terminal)
    for _ in range(5):
        anything = random.integers(10, size=best.choices.shape, dtype=np.uint8)
        nearly = np.where(random.random(anything.shape) < 0.05, anything, best.choices)
        for rival in (anything, nearly):
            assert earned(lived(rival, *given, initial), terminal) < best.fitness.sum()
        rule = shares(random, 9, 6, 1, len(terminal.T)).swapaxes(0, 1).__getitem__
        timed = solve(*given, terminal, rule=rule).fitness
        assert (timed <= best.fitness * (1 + 1e-13)).all()
        never_spawning = lived(0 * anything, *given, initial, rule)
        assert earned(never_spawning, terminal) < timed.sum()


def test_one_stage_worked_by_hand():
    """Both states in cell 0 can cross to food, but only state 1 is fast enough."""
    crossing = np.outer(np.arange(9) > 0, [1, 1])
    stage = Stage(
        gain=np.array([[[0, 1]], [[0, 0]]]), chance=np.array([0.25, 0.75])[:, None, None],
        survival=[0.1, 0.8], effort=crossing, cost=0.5, speed=crossing, top_speed=[0, 1, 1],
        spawning=[2, 0], fecundity=[0, 0, 5],
    )  # fmt: skip
    given = lambda _: stage, 1, PAIR
    policy = solve(*given, np.outer([1, 2, 3], [1, 1]))
    assert policy.choices[0, :, 0].tolist() == [STAY, 1, SPAWN]
    assert_allclose(policy.fitness[:, 0], [0.1, 0.8 * (2 - 0.5 + 0.25), 10])

    numbers = np.array([[10.0, 0], [20, 0], [70, 0]])
    fate = follow(numbers, policy.choices[0], stage, PAIR, np.array([5.0, 7, 9]))
    assert_allclose(fate.taken[[STAY, 1, SPAWN]], [10, 20, 70])
    assert_allclose(fate.killed, [9, 4])
    assert_allclose(fate.offspring, [700, 0])
    assert_allclose(fate.growth, [0, 2 * (16 * 0.25 - 20 * 0.5)])
    assert_allclose([5, 7, 9] @ fate.alive, [5, 16 * 6.5])


def test_starvation_takes_a_share_and_the_top_state_is_a_cap():
    numbers, staying = np.array([[4.0, 4], [0, 0]]), np.zeros((2, 2), np.uint8)
    fate = follow(numbers, staying, Stage(gain=[-0.25, 9.5]), PAIR, np.ones(2))
    assert_array_equal(fate.starved, [1, 0])
    assert_array_equal(fate.alive, [[3, 0], [0, 4]])


@pytest.mark.parametrize("cost", [0.3, 1.7])
def test_ties_go_to_staying(cost):
    stage = Stage(gain=0.4, survival=0.9, effort=1, cost=cost)
    terminal = np.outer(np.arange(8) ** 0.5, np.ones(BAY.sum()))
    assert not solve(lambda _: stage, 4, neighbours_of(BAY), terminal).choices.any()
    assert not solve(lambda _: Stage(gain=0, spawning=1), 1, PAIR, np.ones((2, 2))).choices.any()


def test_moves_keep_off_land_and_cut_no_corner():
    neighbours = neighbours_of(np.array([[1, 1, 0], [1, 1, 1]], bool))
    reached = [{tuple(MOVES[m]): to for m, to in enumerate(c) if to >= 0} for c in neighbours.T]
    assert reached[1] == {(0, 0): 1, (0, -1): 0, (1, 0): 3, (1, -1): 2}
    assert reached[4] == {(0, 0): 4, (0, -1): 3}


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        ({"gain": np.nan}, "At stage 2, gain holds nan. It must be finite."),
        ({"survival": [1, 1.5]}, "At stage 2, survival holds 1.5. It must be from 0 to 1."),
        ({"effort": -1}, "At stage 2, effort holds -1. It must be finite and 0 or more."),
        ({"gain": np.zeros((2, 1, 1))}, "At stage 2, chance sums to 2 over the outcomes. It must"),
        ({"speed": np.ones((2, 9))}, "shaped (2, 9). It must broadcast to (move, cell) = (9, 2)."),
    ],
)
def test_a_senseless_stage_is_refused(wrong, message):
    with pytest.raises(ParameterError) as error:
        solve(lambda _: Stage(**{"gain": 0} | wrong), 3, PAIR, np.ones((4, 2)))
    assert message in str(error.value)


def test_parts_that_do_not_fit_are_refused():
    idle, field = lambda _: Stage(gain=0), np.ones((4, 2))
    with pytest.raises(ParameterError, match=r"terminal fitness is shaped \(2, 4\).* the 2 cells"):
        solve(idle, 1, PAIR, field.T)
    with pytest.raises(ParameterError, match=r"the rule sums to 0\.9 over the moves"):
        solve(idle, 1, PAIR, field, rule=lambda _: 0.1)
    with pytest.raises(ValueError, match="choices holds 10; expected 0 to 9"):
        follow(field, np.full((4, 2), 10, np.uint8), idle(0), PAIR, np.ones(4))
    with pytest.raises(ValueError, match="neighbours holds 2; expected -1 to 1"):
        solve(idle, 1, PAIR + 1, field)
    with pytest.raises(ValueError, match="move 0 leaves cell 0; expected it to stay"):
        solve(idle, 1, PAIR[::-1].copy(), field)
