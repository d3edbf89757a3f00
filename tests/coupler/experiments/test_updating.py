import numpy as np
import pandas as pd
import pytest
import xarray as xr
from kits.toys import CELL, HEAT, SEA, meadow, number
from numpy.testing import assert_allclose, assert_array_equal

from mallotus import coupler as c
from mallotus.coupler._basics.errors import MallotusWarning
from mallotus.coupler.experiments import Estimated, Groups, Measured, Scalar, State, Totals, update
from mallotus.coupler.experiments._engine import Engine
from mallotus.coupler.experiments._updating.kalman import increments

PARTS = c.Axis.named(c.Trait("part", "1"), "position", "speed")
AGES, SEXES = c.Axis(c.Trait("age", "yr"), range(3)), c.Axis.named(c.Trait("sex", "1"), "f", "m")
FISH, FLESH = c.Variable("fish", "m-2"), c.Variable("flesh", "g m-2")
MOTION = np.array([[0.9, 0.5], [-0.2, 0.8]])
DAYS = [f"2000-10-{day:02}" for day in range(2, 7)]
SEEN = np.array([[3.0, 0.5], [2.0, np.nan], [np.nan, np.nan], [1.2, -0.9], [np.nan, -1.0]])
SD = np.array([0.5, 0.8])
COUNTS = np.array([[10.0, 20, 0], [30, 40, 0]])  # by sex and age


@c.component
class Linear:
    jitter: float = c.parameter(0, assumed=True)
    x = c.state(number("motion", axes=(PARTS,)), "1", initial=1)

    def step(self, now):
        now[self.x] = MOTION @ now[self.x] + self.jitter * now.random.normal(size=2)


@c.component
class Classes:
    fish = c.stock(FISH, "m-2", classes=(SEXES, AGES))
    flesh = c.carried(FLESH, "g m-2", by=fish)

    def start(self, now):
        now[self.fish] = COUNTS[..., None, None]
        now[self.flesh] = 2 * COUNTS[..., None, None]

    @c.shows(number("census", axes=(AGES,)), "1")
    def census(self, now):
        return now.stock(self.fish).totals(self.fish, (AGES,))


@c.component
class Swarm:
    fish = c.individuals(FISH, "m-2", traits={AGES.trait: "yr", SEXES.trait: "1"})
    flesh = c.carried(FLESH, "g m-2", by=fish)

    def start(self, now):
        sex, age = COUNTS.nonzero()
        now.individuals(self.fish).add(
            COUNTS[sex, age],
            "born",
            position=np.full((2, 4), 0.5),
            carrying={self.flesh: 2 * COUNTS[sex, age]},
            traits={AGES.trait: age, SEXES.trait: sex},
        )

    @c.shows(number("census", axes=(AGES,)), "1")
    def census(self, now):
        return now.individuals(self.fish).totals(self.fish, (AGES,))


@c.component
class Tap:
    rate: float = c.parameter(0.5, bounds=(0, 1), assumed=True)
    gain: float = c.parameter(1, assumed=True)
    offset: float = c.parameter(0, bounds=(-np.inf, np.inf), assumed=True)
    debt: float = c.parameter(-1, bounds=(-np.inf, 0), assumed=True)
    bursts: float = c.parameter(1, assumed=True)
    level = c.state(number("level"), "1")

    def step(self, now):
        if self.rate > self.bursts:
            raise RuntimeError("burst")
        now[self.level] = now[self.level] + self.rate * self.gain + self.offset + self.debt + 1


def filtered(*arguments, **options):
    return update(*arguments, **{"engine": Engine(0), "members": 6, **options})


def linear(jitter=0, target=None, **options):
    series = [
        Measured(
            "motion", pd.Series(SEEN[:, n], pd.to_datetime(DAYS)), sd=SD[n], select={"part": part}
        )
        for n, part in enumerate(PARTS.labels)
    ]
    model = c.Model(CELL, linear=Linear(jitter=jitter))
    return filtered(model, series, [target or State("motion", spread=[2, 1])], **options)


def kalman(mean, covariance, noise=0, inflation=1):
    """The exact filter's analyses, from the forecast for the first day."""
    for seen in SEEN:
        if (known := ~np.isnan(seen)).any():
            covariance, pick = covariance * inflation**2, np.eye(2)[known]
            total = pick @ covariance @ pick.T + np.diag(SD[known] ** 2)
            gain = covariance @ pick.T @ np.linalg.inv(total)
            mean = mean + gain @ (seen[known] - pick @ mean)
            covariance = covariance - gain @ pick @ covariance
        yield mean, covariance
        mean, covariance = MOTION @ mean, MOTION @ covariance @ MOTION.T + noise * np.eye(2)


@pytest.mark.parametrize("inflation", [1, 1.2])
def test_it_is_the_exact_kalman_filter_without_process_noise(inflation):
    results = linear(inflation=inflation)
    prior = results.motion_forecast.values[:, 0]
    exact = kalman(prior.mean(axis=0), np.cov(prior.T), inflation=inflation)
    for members, (mean, covariance) in zip(
        results.motion_analysis.values.swapaxes(0, 1), exact, strict=True
    ):
        assert_allclose(members.mean(axis=0), mean, atol=1e-12)
        assert_allclose(np.cov(members.T), covariance, atol=1e-12)
    assert_array_equal(results.used, ~np.isnan(SEEN))
    assert_array_equal(results.observed, SEEN)
    assert_array_equal(results.forecast, results.motion_forecast)
    assert_array_equal(results.analysis[:, 2], results.forecast[:, 2])


def test_it_is_within_sampling_error_of_it_with_process_noise():
    count, variance = 150, 0.25  # half from the component, half from the filter
    target = State("motion", spread=[2, 1], noise=np.sqrt(variance / 2 * 365.25))
    results = linear(np.sqrt(variance / 2), target, members=count)
    prior = MOTION @ np.diag([4, 1]) @ MOTION.T + variance * np.eye(2)
    exact = kalman(MOTION @ [1, 1], prior, variance)
    for members, (mean, covariance) in zip(
        results.motion_analysis.values.swapaxes(0, 1), exact, strict=True
    ):
        sd = np.sqrt(np.diag(covariance))
        assert (abs(members.mean(axis=0) - mean) < 4 * sd / np.sqrt(count)).all()
        assert_allclose(members.std(axis=0, ddof=1), sd, rtol=4 / np.sqrt(2 * count))


def test_a_member_that_lacks_an_element_gets_none_of_it():
    states = np.array([[1.0, np.nan], [2, 1], [3, 2]])
    found = increments(states, states[:, :1], np.array([4.0]), np.array([1.0]))
    assert found[0, 1] == 0
    assert (found[1:] > 0).all()
    assert_allclose(found[:, 0].mean(), 1)  # equal variances: half way from 2 to 4


def surveyed(fish, value=5.0, **options):
    series = [Measured("census", {DAYS[0]: value}, cv=0.1, select={"age": age}) for age in (1, 2)]
    return filtered(c.Model(CELL, fish=fish), series, [Totals("fish", AGES, spread=0.5)], **options)


@pytest.mark.parametrize("fish", [Classes(), Swarm()])
def test_a_stock_is_corrected_in_logs_and_the_ledger_books_it(fish):
    results = surveyed(fish).isel(date=0)
    before, after = results.fish_by_age_forecast, results.fish_by_age_analysis
    prior, error = np.log(before.values[:, 1]), np.log(1.01)
    gain = prior.var(ddof=1) / (prior.var(ddof=1) + error)
    assert_allclose(np.log(after[:, 1]).mean(), prior.mean() + gain * (np.log(5) - prior.mean()))

    assert not after[:, 2].any()
    assert_array_equal(results.fish_by_age_empty.all("member"), [False, False, True])
    assert_array_equal(results.used, [True, False])
    assert (
        "'census age=2' corrected nothing on 2000-10-02: the members have none" in results.comment
    )

    names = ["budget_stock", "budget_member", "budget_flow"]
    table = results[[*names, "budget_amount"]].to_dataframe()
    amounts = table.set_index(names).budget_amount.unstack()
    change = (after - before).sum("age")
    assert_allclose(amounts.loc["fish", "corrected by the filter"], change)
    assert_allclose(amounts.loc["flesh", "corrected by the filter"], change * 2e-9)  # in kt
    assert_allclose(amounts.drop(columns="closing").sum(axis=1), amounts.closing)


def test_an_observation_far_below_zero_leaves_the_stock_above_it():
    series = [Measured("census", {DAYS[0]: -200}, sd=1)]
    results = filtered(c.Model(CELL, fish=Classes()), series, [Totals("fish", spread=0.3)])
    assert ((results.analysis > 0) & (results.analysis < 20)).all()


@pytest.mark.parametrize("fish", [Classes(), Swarm()])
def test_scaling_takes_axes_in_any_order(fish):
    simulation, factors = c.Model(CELL, fish=fish).start(), np.arange(6.0).reshape(3, 2)
    simulation.scale("fish", factors, (AGES, SEXES))
    assert_allclose(simulation.totals("fish", (SEXES, AGES)), COUNTS * factors.T)
    with pytest.raises(c.ParameterError, match="Give finite factors, from 0"):
        simulation.scale("fish", -1)
    with pytest.raises(c.ParameterError, match=r"are shaped \(3,\); got \(2,\)"):
        simulation.scale("fish", [1, 2], (AGES,))


def grouped(value, members=5, **options):
    series = [Measured("census", {DAYS[0]: value}, cv=0.1, select={"age": 1})]
    target = Groups("fish", (SEXES, AGES), **options)
    results = filtered(c.Model(CELL, fish=Classes()), series, [target], members=members)
    stages = (results[f"fish_by_sex_by_age_{stage}"] for stage in ("forecast", "analysis"))
    return [stage.values[:, 0, :, :2] for stage in stages]


def test_the_noise_of_groups_has_exactly_the_mean_and_covariance_asked_for():
    own, shared = np.array([0.1, 0.3, 0]), np.array([0, 0.5, 0])
    day = np.sqrt(365.25)
    before, _ = grouped(60, members=6, noise=own * day, shared_noise=shared * day)
    logs = np.log(before / COUNTS[:, :2]).reshape(6, 4)
    own, shared = np.tile(own[:2], 2), np.tile(shared[:2], 2)
    assert_allclose(logs.mean(axis=0), 0, atol=1e-12)
    assert_allclose(np.cov(logs.T), np.diag(own**2) + np.outer(shared, shared), atol=1e-12)


def test_the_errors_of_one_groups_are_the_same_beside_another():
    def flesh(*before):
        targets = [*before, Groups("flesh", AGES, noise=1, shared_noise=1, corrected=False)]
        series = Measured("census", {DAYS[0]: 60.0})
        return filtered(c.Model(CELL, fish=Classes()), [series], targets).flesh_by_age_forecast

    assert_array_equal(flesh(Groups("fish", AGES, noise=[0, 0, 1])), flesh())


@pytest.mark.parametrize(("value", "surprise"), [(1, np.inf), (1, 2), (70, 2)])
def test_a_group_gets_the_scalar_analysis_and_other_classes_nothing(value, surprise):
    before, after = grouped(value, spread=0.3, surprise=surprise)
    prior, posterior = (np.log(stage[..., 1].sum(axis=1)) for stage in (before, after))
    miss, error = np.log(value) - prior.mean(), np.log(1.01)
    gain = 1 - error / max(prior.var(ddof=1) + error, (miss / surprise) ** 2)
    assert_allclose(posterior.mean(), prior.mean() + gain * miss)
    assert_allclose(posterior.var(ddof=1), gain * error)
    assert_allclose(after[:, 0, 1] / after[:, 1, 1], before[:, 0, 1] / before[:, 1, 1])
    assert_array_equal(after[..., 0], before[..., 0])


def tapped(target, rate, model=None, **options):
    series = Measured("level", {day: rate * n for n, day in enumerate(DAYS, 1)}, sd=0.05)
    model = model or c.Model(CELL, tap=Tap())
    return filtered(model, [series], [State("level"), target], **options)


@pytest.mark.parametrize(
    ("name", "true"), [("rate", 0.7), ("gain", 1.4), ("offset", 0.2), ("debt", -0.8)]
)
def test_a_parameter_is_recovered(name, true):
    results = tapped(Estimated(f"tap.{name}", spread=0.5), 0.7)
    assert_allclose(results[f"tap.{name}_analysis"][:, -1].mean(), true, rtol=0.05)


def test_a_parameter_stays_within_its_bounds():
    rates = tapped(Estimated("tap.rate", spread=1), 3)["tap.rate_analysis"]
    assert 0.95 < rates.min() <= rates.max() <= 1


def test_a_member_that_raises_is_reported_and_the_rest_go_on():
    model, rate = (
        c.Model(CELL, tap=Tap(bursts=0.5)),
        Estimated("tap.rate", spread=1, corrected=False),
    )
    with pytest.warns(MallotusWarning, match="of 10 members failed, and the rest went on"):
        results = tapped(rate, 0.3, model, members=10)
    rates = results["tap.rate_forecast"].values[:, 0]
    assert_array_equal(results.failure != "", rates > 0.5)
    assert_array_equal(results.forecast.notnull().all(["date", "quantity"]), rates <= 0.5)
    assert (
        f"tap.rate = {rates.max()}) failed after 2000-10-01: "
        in results.failure.values[rates.argmax()]
    )
    with pytest.raises(
        c.AuditError, match=r"6 of 6 members failed, and the filter needs two.*burst"
    ):
        tapped(rate, 0.3, model.set({"tap.bursts": 0}))


def grazed(later=4e8, **options):
    series = [
        Measured("weed", {"2000-10-20": 9e8, "2000-11-15": later}, cv=0.2, of=SEA.total),
        Measured(HEAT.name, {"2000-10-20": 280}, sd={"2000-10-20": 1}, of=np.mean, units="K"),
    ]
    targets = [
        Totals("weed", spread=0.3, noise=1),
        State("heat"),
        Estimated("weed.sowing", spread=1),
    ]
    return filtered(meadow(), series, targets, **{"members": 3, "days": 60, **options})


class Backwards(Engine):
    calls = 0

    def map(self, function, shared, tasks):
        outcomes = list(Engine(0).map(function, shared, tasks))
        self.calls += len(outcomes)
        return reversed(outcomes)


def test_it_resumes_to_the_same_results_in_any_order(tmp_path):
    def interrupt(done, total):
        if (done, total) == (7, 12):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        grazed(out=tmp_path, progress=interrupt)
    with pytest.raises(c.DataError, match="its list of observations differs"):
        grazed(5e8, out=tmp_path, resume=True)
    engine = Backwards(0)
    resumed = grazed(out=tmp_path, resume=True, engine=engine)
    assert engine.calls == 5
    xr.testing.assert_identical(resumed, grazed())
    xr.testing.assert_equal(xr.load_dataset(tmp_path / "updating.nc"), xr.Dataset(dict(resumed)))
    assert len(list(tmp_path.glob("members/state-*"))) == 2 * 3


def test_a_forecast_knows_nothing_of_its_own_observation():
    one, other = grazed().forecast, grazed(9e9).forecast
    assert_array_equal(one[:, :2], other[:, :2])
    assert (one[:, 2, 0] < other[:, 2, 0]).all()


def census(**changes):
    return [Measured(**{"variable": "census", "values": {DAYS[0]: 5}, "cv": 0.1, **changes})]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (lambda: {"members": 1}, "Give a whole number, from 2"),
        (lambda: {"inflation": 0.5}, "Give a factor from 1"),
        (lambda: {"resume": True}, "nothing to resume without a folder"),
        (lambda: {"start": "2001-01-01"}, "No observation is dated 2001-01-01 or later"),
        (lambda: {"observations": census(variable="censsus")}, "Did you mean 'census'"),
        (lambda: {"observations": census(variable="fish")}, "is a map. Say how"),
        (lambda: {"observations": census(values=[1])}, "Expected numbers by date"),
        (lambda: {"observations": census(values={DAYS[0]: 0})}, "above 0 if its error is a cv"),
        (lambda: {"observations": census(cv={DAYS[1]: 1})}, "on 2000-10-02 is nan. Give one"),
        (lambda: {"observations": census(sd=1)}, "both sd and cv"),
        (lambda: {"observations": census(select={"ages": 1})}, "Did you mean 'age'"),
        (lambda: {"observations": census(select={"age": 7})}, "no class 7. It has 0, 1, 2"),
        (lambda: {"observations": census() * 2}, "Tell the series apart"),
        (lambda: {"targets": ["fish"]}, "at least one State or Totals or Scalar or Estimated"),
        (lambda: {"targets": [State("fish")]}, "a stock is corrected by Totals"),
        (lambda: {"targets": [Totals("level")]}, "'level' is not a stock"),
        (lambda: {"targets": [Totals("fish", "age")]}, "by Axis objects"),
        (lambda: {"targets": [Totals("fish", AGES, spread=[1, 2])]}, r"shaped \(3,\)"),
        (lambda: {"targets": [Totals("fish"), Totals("flesh")]}, "corrected twice"),
        (lambda: {"targets": [Groups("fish", AGES, shared_noise=-1)]}, "The shared noise of"),
        (lambda: {"targets": [Groups("fish", AGES, surprise=0)]}, "surprise is 0"),
        (
            lambda: {"targets": [Groups("fish")], "observations": census(select={"age": 1})},
            "is no group of fish",
        ),
        (
            lambda: {"targets": [Groups("fish")], "observations": census() + census(name="b")},
            "'b' shares classes of fish",
        ),
        (lambda: {"targets": [Estimated("tap.rat")]}, "Did you mean 'tap.rate'"),
        (lambda: {"model": c.Model(CELL, f=Classes(), tap=Tap(rate=1))}, "starts on its bound"),
    ],
)
def test_bad_input_is_named(changes, message):
    good = {
        "model": c.Model(CELL, fish=Classes(), tap=Tap()),
        "observations": census(),
        "targets": [Estimated("tap.rate")],
    }
    with pytest.raises(c.ParameterError, match=message):
        filtered(**good | changes())


def test_totals_of_an_amount_without_a_budget_have_units():
    @c.component
    class Unbudgeted:
        fish = c.stock(FISH, "m-2")
        flesh = c.carried(FLESH, "g m-2", by=fish, budgeted=False)

    seen = Measured("fish", {DAYS[0]: 1.0}, of=np.sum)
    results = filtered(c.Model(SEA, fish=Unbudgeted()), [seen], [Totals("flesh")])
    assert results["flesh_forecast"].units == "kt"


@c.component
class Drained:
    """Loses a year's `leak`, which nothing writes, each New Year."""

    leak = c.reads(number("leak"), "1", default=0)
    level = c.state(number("level"), "1")

    @c.yearly("01-01")
    def drain(self, now):
        now[self.level] = now[self.level] - now[self.leak]


def drained(*targets):
    dates = {"2001-10-01": -1.0, "2002-10-01": np.nan}
    series = [Measured("level", dates, sd=0.5), Measured("leak", dates, sd=1e-3, name="ignored")]
    return filtered(c.Model(CELL, step="400 d", drained=Drained()), series, targets)


def test_a_scalar_is_the_exact_kalman_filter_of_a_fading_input():
    leak = Scalar("leak", "level", spread=1, memory=0.6, noise=0.3)
    results = drained(leak)
    found, members = results.leak_analysis.mean("member").values, results.isel(date=0)
    covariance = np.cov(members.leak_forecast, members.forecast[:, 0])
    assert covariance[1, 1] == pytest.approx(1)
    assert found[0] == pytest.approx(-covariance[0, 1] / (1 + 0.25))
    assert found[1] == pytest.approx(0.6 * found[0], rel=1e-3)


def test_scalars_share_one_error_by_their_signs_and_keep_their_own_apart():
    found = drained(
        Scalar("leak", "level", noise=0.3, shared_noise=0.4),
        Scalar("level", "level", noise=1, shared_noise=-2),
    ).isel(date=0)
    covariance = np.cov(found.leak_forecast, found.level_forecast)
    assert_allclose(covariance, [[0.25, -0.8], [-0.8, 5]], rtol=1e-3)


@pytest.mark.parametrize(
    ("target", "message"),
    [
        (Scalar("leak", "levle"), "There is no series 'levle'.*level"),
        (Scalar("leak", "level", memory=2), "The memory of 'leak' is 2. Give a share from 0 to 1"),
    ],
)
def test_a_bad_scalar_is_refused(target, message):
    with pytest.raises(c.ParameterError, match=message):
        drained(target)
