"""A twin experiment: does updating mend a run that starts from a wrong stock? Takes 2 minutes."""

import numpy as np
from _checks import finish, report, worst_closure

from mallotus.components.variables import AGES
from mallotus.coupler import Model
from mallotus.coupler.experiments import Engine, Measured, Totals, update
from mallotus.couplings import reed_balchen_1982

DATES = ("1981-10-01", "1982-10-01", "1983-10-01", "1984-10-01")
SURVEYED, CV, MEMBERS = (0, 1, 2, 3), 0.2, 10
WRONG_BY = 1 / 3


def census(model: Model, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """A free run's numbers by (date, age), and its biomass from age 1 by date."""
    simulation, numbers, biomass = model.start(seed=seed), [], []
    for date in DATES[1:]:
        simulation.advance(date)
        numbers.append(simulation.totals("capelin", (AGES,))[list(SURVEYED)])
        biomass.append(simulation.totals("capelin_biomass", (AGES,))[1:].sum())
    return np.array(numbers), np.array(biomass)


def error(estimate: np.ndarray, truth: np.ndarray) -> float:
    return float(np.sqrt(np.mean(np.log(estimate / truth) ** 2)))


def main() -> None:
    true = reed_balchen_1982()
    youngest = "initial_stock.zero_group"  # every age's number is a multiple of it
    wrong = true.set({youngest: true.parameters[youngest] * WRONG_BY})
    truth, free = census(true, seed=1), census(wrong, seed=2)
    noise = np.random.default_rng(0).normal(0, np.sqrt(np.log1p(CV**2)), truth[0].shape)
    surveys = [
        Measured(
            "capelin_number_at_age", dict(zip(DATES[1:], seen, strict=True)), cv=CV,
            select={"age": age},
        )
        for age, seen in zip(SURVEYED, (truth[0] * np.exp(noise)).T, strict=True)
    ]  # fmt: skip
    biomass = Measured("capelin_biomass_at_age", select={"age": range(1, 7)}, name="biomass")
    targets = [
        Totals("capelin", by=AGES, spread=0.2),
        Totals("capelin", spread=0.7, corrected=False),
    ]
    results = update(wrong, [*surveys, biomass], targets, members=MEMBERS, engine=Engine(0))

    forecast = np.exp(np.log(results.forecast).mean("member")).values
    updated = forecast[:, :-1], forecast[:, -1]
    for n, what in enumerate(("numbers at ages 0-3", "biomass from age 1")):
        for year, date in enumerate(DATES[1:]):
            pair = (error(run[n][year], truth[n][year]) for run in (free, updated))
            report(f"{what}, {date}", "free {:.3f}, forecast {:.3f}".format(*pair))
        # The first forecast has seen no survey, so it says nothing about updating.
        before, after = (error(run[n][1:], truth[n][1:]) for run in (free, updated))
        report(
            f"RMS log error of {what}, in the forecasts that follow an update",
            f"free {before:.3f}, updated {after:.3f}, ratio {after / before:.2f}",
            after <= before / 2,
        )
        before, after = (error(run[n], truth[n]) for run in (free, updated))
        report("the same with the first forecast", f"ratio {after / before:.2f}")
    report("biomass, kt", f"true {truth[1].round()}, free {free[1].round()}")
    report("its forecasts, kt", f"{updated[1].round()}")
    gap = max(worst_closure(own) for _, own in results.groupby("budget_member"))
    report("largest gap in a member's budget", f"{gap:.0e}", gap < 1e-9)
    finish()


if __name__ == "__main__":
    main()
