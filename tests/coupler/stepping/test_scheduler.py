"""Properties of the order and timing in which values travel."""

import math
from datetime import datetime

import networkx as nx
import pytest
from hypothesis import given, strategies as st
from kits.toys import CELL, number, seeded, toy

from mallotus import coupler as c

X = number("amount")
edges = st.sets(st.tuples(st.integers(0, 4), st.integers(0, 4)), max_size=9)
paces = st.fixed_dictionaries(
    {"every": st.integers(1, 4), "longest_step": st.sampled_from([0.3, 0.5, 1, 100])}
)


def web(links, lagged=(), declare=c.writes, order=range(5)):
    """Five nodes, each of which gives 1 plus the sum of what it reads."""

    def node(n):
        inputs = {
            f"from{a}": c.reads(number(f"v{a}"), "1", lagged=(a, b) in lagged)
            for a, b in links
            if b == n
        }

        def step(self, now):
            now[self.out] = 1 + sum(now[port] for port in inputs.values())

        return toy(out=declare(number(f"v{n}"), "1", initial=0), step=step, **inputs)

    return c.Model(CELL, **{f"n{n}": node(n) for n in order})


def values_after(model, steps):
    simulation = model.start()
    simulation.advance(days=steps)
    return [simulation.get(f"v{n}") for n in range(5)]


def by_hand(links, lagged, order, steps):
    now = [0] * 5
    for _ in range(steps):
        old = list(now)
        for n in order:
            now[n] = 1 + sum((old if (a, b) in lagged else now)[a] for a, b in links if b == n)
    return now


@seeded
@given(edges, st.permutations(range(5)), st.permutations(range(5)))
def test_links_arrive_in_the_same_step_unless_lagged(links, rank, listed):
    lagged = {(a, b) for a, b in links if rank.index(a) >= rank.index(b)}
    model = web(links, lagged, order=listed)
    assert model.schedule == web(links, lagged).schedule
    assert values_after(model, 3) == by_hand(links, lagged, rank, 3)


@seeded
@given(edges)
def test_just_the_loops_are_refused(links):
    if nx.is_directed_acyclic_graph(nx.DiGraph(list(links))):
        schedule = web(links).schedule
        assert all(schedule.index(f"n{a}") < schedule.index(f"n{b}") for a, b in links)
    else:
        with pytest.raises(c.WiringError, match="form a loop"):
            web(links)


@seeded
@given(edges)
def test_state_is_read_as_at_the_start_of_the_step(links):
    model = web(links, declare=c.state)
    assert list(model.schedule) == sorted(model.schedule)
    assert values_after(model, 3) == by_hand(links, links, range(5), 3)


@seeded
@given(paces)
def test_sub_steps_are_the_fewest_that_tile_time(pace):
    seen = []
    part = toy(step=lambda _, now: seen.append((now.day_of_year, now.days)), **pace)
    c.Model(CELL, start="2001-01-01", part=part).start().advance(days=12)
    count = 12 // pace["every"] * math.ceil(pace["every"] / pace["longest_step"] - 1e-9)
    assert [days for _, days in seen] == pytest.approx([12 / count] * count)
    assert [day for day, _ in seen] == pytest.approx([1 + 12 * n / count for n in range(count)])


@seeded
@given(paces, paces, st.booleans(), st.sampled_from(["2001-03-01", "2001-09-26"]))
def test_amounts_arrive_exactly_once(sender, receiver, lagged, start):
    sent, got = [], []

    def send(self, now):
        if len(sent) < 7:
            sent.append(3.0 ** len(sent))
            now.send(self.out, sent[-1])

    model = c.Model(
        CELL,
        step="2 d",
        start=start,
        b=toy(out=c.sends(X, "1e3"), step=send, **sender),
        a=toy(
            into=c.receives(X, "1", lagged=lagged),
            step=lambda self, now: got.append(float(now[self.into])),
            **receiver,
        ),
    )
    model.start().advance(days=80)
    assert sum(got) == pytest.approx(1000 * (3**7 - 1) / 2, rel=1e-12)


@seeded
@given(st.integers(1, 4), st.integers(1, 3), st.sampled_from(["mean", "sum", "last"]))
def test_a_slow_reader_gets_the_mean_sum_or_last(every, sub_steps, over):
    written, seen = [], []

    def write(self, now):
        written.append(len(written) ** 2)
        now[self.out] = written[-1]

    fast = toy(out=c.writes(X, "1"), step=write, longest_step=1 / sub_steps)
    slow = toy(
        into=c.reads(X, "1", over=over),
        step=lambda self, now: seen.append(float(now[self.into])),
        every=every,
    )
    c.Model(CELL, writer=fast, reader=slow).start().advance(days=2 * every)
    size = every * sub_steps
    reduce = {"mean": lambda v: sum(v) / size, "sum": sum, "last": lambda v: v[-1]}[over]
    assert seen == pytest.approx([reduce(written[:size]), reduce(written[size:])])


@seeded
@given(st.integers(5, 90), st.integers(1, 12), st.integers(1, 28), st.integers(1, 3))
def test_steps_land_on_yearly_events(step, month, day, every):
    fired, covered = [], []
    part = toy(
        event=c.yearly(f"{month:02}-{day:02}")(
            lambda _, now: fired.append((now.date, sum(covered)))
        ),
        step=lambda _, now: covered.append(now.days),
        every=every,
    )
    c.Model(CELL, step=f"{step} d", start="2003-01-01", part=part).start().advance("2005-01-01")
    dates = [datetime(year, month, day) for year in (2003, 2004)]
    assert fired == [(date, (date - datetime(2003, 1, 1)).days) for date in dates]
