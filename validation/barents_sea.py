"""The figures on the page of barents-sea: free runs, stations, resolution and the hindcast."""

import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor

import attrs
import cmocean
import numpy as np
import pandas as pd
import xarray as xr
from _barents import FOOD_WEB, STOCK, TABLES, real, report_skill, rms
from _checks import FIGURES, STATIONS, finish, report, worst_closure
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from scipy.stats import spearmanr

from mallotus.components.variables import LENGTHS, SURVEY_LENGTHS
from mallotus.coupler import Model
from mallotus.coupler.io import annual_table, budget_table
from mallotus.couplings import measures
from mallotus.couplings._studies.measures.plankton import dry_zooplankton

LOWS = (1987, 1995, 2005)


def model(case: str) -> Model:
    usual = real(40 if case == "40 km" else 80)
    cod = usual.components["cod"]
    return {
        "without herring": usual.without("herring"),
        "without fishing": usual.without("fleet", "quota"),
        "cod constant": usual.swap(cod=attrs.evolve(cod, assessment=None)),
        "no bycatch": usual.set({"fleet.bycatch": 0}),
        "half the step": usual.replace(step="2.5 d"),
    }.get(case, usual)


def run(case: str) -> xr.Dataset:
    every = "5 d" if case in ("as recorded", "40 km") else "12 months"
    return model(case).run(years=34, output_every=every)


def octobers() -> pd.DataFrame:
    """Biomass (kt), weight at age 2 (g), length at ages 1-3 (cm) and zooplankton, by year."""
    sea, rows = real().start(until="2007-10-01"), {}
    for year in range(1974, 2008):
        sea.advance(f"{year}-10-01")
        number, biomass = (
            sea.get(f"capelin_{x}_at_age").sum(axis=0) for x in ("number", "biomass")
        )
        rows[year] = {
            "biomass": biomass[1:].sum(),
            "weight": 1e9 * biomass[2].sum() / number[2].sum(),
            "zooplankton": dry_zooplankton(sea),
        } | {age: number[age] @ LENGTHS.centres / number[age].sum() for age in (1, 2, 3)}
    return pd.DataFrame(rows).T


def collapses(biomass: pd.Series) -> None:
    """A collapse falls to under a third of the peak before it; a recovery doubles the low."""
    for year in LOWS:
        low = biomass.loc[year - 4 : year + 4].idxmin()
        before, after = biomass.loc[low - 7 : low].max(), biomass.loc[low : low + 6].max()
        figure = f"{before:.0f} kt, down to {biomass[low]:.0f} in {low}, up to {after:.0f}"
        met = abs(low - year) <= 2 and biomass[low] < before / 3
        report(f"Collapse of {year}", figure, met)
        rise = after / biomass[low]
        report("  its recovery", f"{rise:.1f} times", rise > 2)


def sizes(found: pd.DataFrame) -> None:
    seen = np.array([TABLES.survey.numbers(year) for year in range(1981, 2008)])[:, 1:4]
    theirs = (seen @ SURVEY_LENGTHS.centres / seen.sum(axis=-1)).mean(axis=0)
    for age, surveyed in enumerate(theirs, start=1):
        ours = found.loc[1981:, age].mean()
        figure = f"{ours:.1f} cm, surveyed {surveyed:.1f}"
        report(f"Length at age {age}", figure, abs(ours - surveyed) <= 1)
    for first in (1974, 1981):
        late = found.loc[first:]
        rank = spearmanr(late.biomass, late.weight).statistic
        figure = f"rank correlation {rank:.2f}; {late.weight.min():.1f}-{late.weight.max():.1f} g"
        report(f"Weight at age 2 against biomass, from {first}", figure, rank < -0.4, known=True)
    observed = pd.read_csv(FOOD_WEB / "zooplankton.csv", index_col="year").total_g_dry_m2
    late = found.loc[observed.index]
    rank, mean = spearmanr(late.biomass, late.zooplankton).statistic, late.zooplankton.mean()
    report("Zooplankton against biomass", f"rank correlation {rank:.2f}", rank < -0.4)
    figure = f"{mean:.1f} g m-2, observed {observed.mean():.1f}"
    report("  its mean", figure, abs(mean / observed.mean() - 1) < 0.3)


def losses(results: xr.Dataset) -> None:
    """Every flow of the three stages, as a yearly mean."""
    budget = budget_table(results).query("flow not in ('opening', 'closing')")
    for stock, scale, unit in (
        ("capelin_biomass", 1, "kt"),
        ("eggs", 1e9, "bn"),
        ("larvae", 1e9, "bn"),
    ):
        flows = budget[budget.stock == stock].groupby("flow").amount.sum() / 34 / scale
        report(f"Flows of {stock}, {unit}", str(flows.sort_values().round().to_dict()))
    annual = annual_table(results)
    landed = annual.catch_kt.sum() / sum(map(TABLES.catches.landings, range(1974, 2008)))
    report("Landed, over the record of 1974-2007", f"{landed:.1%}", landed >= 0.9)
    report("Eaten by cod in 1991-96", f"{annual.eaten_by_cod_kt.loc[1991:1996].mean():.0f} kt")


def stations(results: xr.Dataset, case: str) -> None:
    found = measures.sample_stations(measures.read_stations(STATIONS), results, model(case).grid)
    for season in ("autumn", "winter"):
        score = measures.score_stations(found, season)
        rank, centre, apart = score.rank_correlation, score.model_centre, score.distance_km
        figure = f"{centre[1]:.1f} N {centre[0]:.1f} E, {apart:.0f} km off"
        report(f"Centre in {season}, {case}", figure, apart <= 150)
        report("  rank correlation", f"{rank:.2f}", rank >= 0.5 if season == "autumn" else None)


def forecasts() -> pd.DataFrame:
    with tempfile.TemporaryDirectory() as out:
        command = [sys.executable, "-m", "mallotus.cli", "hindcast", f"--data={STOCK}"]
        began = time.perf_counter()
        options = f"--out={out}", "--from=1982", "--to=2007"
        subprocess.run([*command, *options], check=True, capture_output=True)
        table = pd.read_csv(f"{out}/hindcast.csv", index_col="year")
    seconds = time.perf_counter() - began
    report("Hindcast of 26 years", f"{seconds:.0f} s", seconds < 600)
    report_skill("In the years fitted", table)
    report_skill("The same from 1989", table.loc[1989:])
    return table


def draw(runs: dict[str, xr.Dataset], table: pd.DataFrame) -> None:
    figure = Figure(figsize=(11, 7), layout="constrained")
    top, bottom = figure.subfigures(2, 1, height_ratios=(1, 1.15))
    grid, fine = model("40 km").grid, runs["40 km"]
    for axes, date in zip(top.subplots(1, 4), ("01-15", "03-20", "06-15", "09-15"), strict=True):
        field = fine.capelin_biomass.sel(time=f"1991-{date}", method="nearest").where(grid.wet)
        style = {"cmap": cmocean.cm.dense.with_extremes(bad="0.8"), "norm": LogNorm(0.1, 30)}
        image = axes.pcolormesh(grid.x, grid.y, np.maximum(field, 0.1), **style)
        axes.set(title=f"{pd.Timestamp(f'1991-{date}'):%B} 1991", aspect=1, xticks=[], yticks=[])
    top.colorbar(image, ax=top.axes, label="capelin (g m$^{-2}$)", shrink=0.8)
    left, right = bottom.subplots(1, 2, sharey=True)
    survey = annual_table(runs["as recorded"]).survey_biomass_kt
    for case in ("as recorded", "without herring", "without fishing", "cod constant"):
        biomass = annual_table(runs[case]).capelin_biomass_kt
        left.plot(biomass, label=case, linewidth=2.5 if case == "as recorded" else 1)
    left.plot(survey, "k.", label="survey")
    left.set(title="Free runs from 1973", yscale="log", ylabel="biomass on 1 October (kt)")
    left.legend(ncols=2, fontsize="small", frameon=False, loc="lower left")
    right.fill_between(table.index, table.low_kt, table.high_kt, alpha=0.25, label="90% interval")
    right.plot(table.forecast_kt, label="forecast")
    right.plot(table.observed_kt, "k.")
    right.set(title="Forecasts a year ahead", ylim=(20, 30_000))
    right.legend(fontsize="small", frameon=False, loc="lower right")
    figure.savefig(FIGURES / "barents-sea.png", dpi=100)


def main() -> None:
    others = ["without herring", "without fishing", "cod constant", "no bycatch"]
    cases = ["40 km", "half the step", "as recorded", *others]
    with ProcessPoolExecutor(2) as pool:
        found = pool.submit(octobers)
        runs = dict(zip(cases, pool.map(run, cases), strict=True))
    annual = annual_table(runs["as recorded"])
    biomass = annual.capelin_biomass_kt
    collapses(biomass)
    for case in cases:
        other = annual_table(runs[case]).capelin_biomass_kt
        lows = ", ".join(f"{other.loc[year - 2 : year + 2].min():.0f}" for year in LOWS)
        error = rms(np.log(other / annual.survey_biomass_kt).iloc[1:])
        change = other.mean() / biomass.mean() - 1
        figure = f"mean {other.mean():.0f} kt ({change:+.1%}); lows {lows}; RMS error {error:.2f}"
        met = (
            None if case in others else error < 0.7 if case == "as recorded" else abs(change) < 0.1
        )
        report(case, figure, met)
    losses(runs["as recorded"])
    sizes(found.result())
    for case in ("as recorded", "40 km"):
        stations(runs[case], case)
    gap = max(map(worst_closure, runs.values()))
    report("Worst budget gap", f"{gap:.0e}", gap < 1e-10)
    draw(runs, forecasts())
    finish()


if __name__ == "__main__":
    main()
