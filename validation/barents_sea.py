"""The figures on the page of barents-sea: free runs, stations, resolution and the hindcast."""

import subprocess
import sys
import tempfile
import time
import warnings
from concurrent.futures import ProcessPoolExecutor

import attrs
import cmocean
import numpy as np
import pandas as pd
import xarray as xr
from _checks import DATA, FIGURES, STATIONS, finish, report, worst_closure
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from scipy.stats import spearmanr

from mallotus.components import read_survey
from mallotus.components.variables import SURVEY_LENGTHS
from mallotus.coupler import MallotusWarning, Model
from mallotus.coupler.io import annual_table
from mallotus.couplings import barents_sea, measures, with_data

STOCK = DATA / "stock"
LOWS = (1987, 1995, 2005)
SIZED = slice("1981", "2007")


def model(case: str) -> Model:
    real = with_data(barents_sea(resolution=40 if case == "40 km" else 80), STOCK)
    cod = real.components["cod"]
    return {
        "without herring": real.without("herring"),
        "without fishing": real.without("fleet", "quota"),
        "cod constant": real.swap(cod=attrs.evolve(cod, assessment=None)),
        "cod tripled": real.set({"cod.abundance": 3}),
    }.get(case, real)


def run(case: str) -> xr.Dataset:
    warnings.simplefilter("ignore", MallotusWarning)  # that herring before 1977 are assumed
    every = "1 d" if case in ("as recorded", "40 km") else "12 months"
    return model(case).run(start="1973-10-01", years=34, output_every=every)


def collapses(biomass: pd.Series) -> None:
    """A collapse falls to under a third of the peak before it; a recovery doubles the low."""
    for year in LOWS:
        low = biomass.loc[year - 4 : year + 4].idxmin()
        before, after = biomass.loc[low - 7 : low].max(), biomass.loc[low : low + 6].max()
        figure = f"{before:.0f} kt, down to {biomass[low]:.0f} in {low}, up to {after:.0f}"
        met = abs(low - year) <= 2 and biomass[low] < before / 3
        report(f"Collapse of {year}", figure, met)
        rise = after / biomass[low]
        report("  its recovery", f"{rise:.1f} times", rise > 2, known=year == LOWS[-1])


def sizes(results: xr.Dataset) -> None:
    survey = read_survey(STOCK / "capelin_survey.csv")
    october = results.sel(time=results.date.values).sel(time=SIZED)
    numbers = october.capelin_number_at_age.sum("maturity")
    lengths = (numbers * numbers.length).sum("length") / numbers.sum("length")
    seen = np.array([survey.numbers(year) for year in range(1981, 2008)])[:, 1:4]
    theirs = (seen @ SURVEY_LENGTHS.centres / seen.sum(axis=-1)).mean(axis=0)
    for age, surveyed in enumerate(theirs, start=1):
        ours = float(lengths.sel(age=age).mean())
        figure = f"{ours:.1f} cm, surveyed {surveyed:.1f}"
        report(f"Length at age {age}", figure, abs(ours - surveyed) <= 1)
    weight = measures.weight_at_age(october).sel(age=2).values
    biomass = results.capelin_biomass_kt.sel(year=slice(1981, 2007)).values
    rank = spearmanr(biomass, weight).statistic
    figure = f"rank correlation {rank:.2f}; from {weight.max():.1f} to {weight.min():.1f} g"
    report("Weight at age 2 against biomass", figure, rank < 0)


def stations(results: xr.Dataset, case: str) -> None:
    found = measures.sample_stations(measures.read_stations(STATIONS), results, model(case).grid)
    for season in ("autumn", "winter"):
        score = measures.score_stations(found, season)
        rank, centre, apart = score.rank_correlation, score.model_centre, score.distance_km
        figure = f"{centre[1]:.1f} N {centre[0]:.1f} E, {apart:.0f} km off"
        report(f"Centre in {season}, {case}", figure, apart <= 150)
        report("  rank correlation", f"{rank:.2f}", rank >= 0.5 if season == "autumn" else None)


def hindcast(*options: str) -> tuple[pd.DataFrame, float]:
    with tempfile.TemporaryDirectory() as out:
        command = [sys.executable, "-m", "mallotus.cli", "hindcast", f"--data={STOCK}"]
        began = time.perf_counter()
        subprocess.run([*command, f"--out={out}", *options], check=True, capture_output=True)
        return pd.read_csv(f"{out}/hindcast.csv", index_col="year"), time.perf_counter() - began


def forecasts() -> pd.DataFrame:
    table, seconds = hindcast("--from=1982", "--to=2007")
    report("Hindcast of 26 years", f"{seconds:.0f} s", seconds < 600)
    error = np.log(table.forecast_kt / table.observed_kt)
    report("  RMS and mean error, in the years fitted", f"{rms(error):.2f}, {error.mean():+.2f}")
    inside = table.observed_kt.between(table.low_kt, table.high_kt).mean()
    report("  inside the interval", f"{inside:.0%}", 0.8 <= inside <= 0.97)
    coarse, fine = (
        hindcast("--from=1992", "--to=1997", "--members=6", f"--resolution={km}")[0]
        for km in (80, 40)
    )
    change = np.log(fine.forecast_kt / coarse.forecast_kt)
    report("  1992-97 at 40 km", f"RMS change {rms(change):.3f}, at most {change.abs().max():.3f}")
    return table


def rms(values: pd.Series) -> float:
    return float(np.sqrt((values**2).mean()))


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
    others = ["without herring", "without fishing", "cod constant", "cod tripled"]
    cases = ["40 km", "as recorded", *others]
    with ProcessPoolExecutor(2) as pool:
        runs = dict(zip(cases, pool.map(run, cases), strict=True))
    annual = annual_table(runs["as recorded"])
    biomass = annual.capelin_biomass_kt
    report(
        "Free run, RMS error of the log", f"{rms(np.log(biomass / annual.survey_biomass_kt)):.2f}"
    )
    collapses(biomass)
    for column in ("eaten_by_cod_kt", "eaten_by_mammals_kt", "catch_kt", "unmet_quota_kt"):
        report(f"Mean {column}", f"{annual[column].mean():.0f}")
    for case in cases:
        other = annual_table(runs[case]).capelin_biomass_kt
        lows = ", ".join(f"{other.loc[year - 2 : year + 2].min():.0f}" for year in LOWS)
        change = rms(np.log(other / biomass))
        report(case, f"mean {other.mean():.0f} kt; lows {lows}; RMS change {change:.2f}")
    sizes(runs["as recorded"])
    for case in ("as recorded", "40 km"):
        stations(runs[case], case)
    gap = max(map(worst_closure, runs.values()))
    report("Worst budget gap", f"{gap:.0e}", gap < 1e-10)
    draw(runs, forecasts())
    finish()


if __name__ == "__main__":
    main()
