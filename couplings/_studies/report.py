"""What the report shows of capelin, and the pages of the studies."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from mallotus.coupler.io import budget_table
from mallotus.coupler.report import Headline, Plot, Topic
from mallotus.coupler.report.drawing import day, number, total
from mallotus.couplings._studies import capelin_plots as plots
from mallotus.couplings._studies.advice import page as advice
from mallotus.couplings._studies.hindcast import page as hindcast

_STOCK = "capelin_biomass"
_LARGEST_LOSSES = 3


def _headlines(run: xr.Dataset) -> Iterator[Headline]:
    if plots.BIOMASS_AT_AGE not in run:
        return
    first, last = total(run[plots.BIOMASS_AT_AGE].isel(age=slice(1, None), time=[0, -1]))
    if np.isfinite(last):
        yield Headline(f"Capelin aged 1+, {day(run['time'].values[-1])}", last, "kt", start=first)
    yearly = run["capelin_biomass_kt"].to_series().dropna()
    if len(yearly) > 2:
        low = f"{number(yearly.min())} in {yearly.idxmin()}"
        high = f"{number(yearly.max())} in {yearly.idxmax()}"
        yield Headline("Mean yearly stock", yearly.mean(), "kt", f"least {low}, most {high}")
    budget = budget_table(run)
    flows = budget[budget.stock == _STOCK].groupby("flow").amount.sum()
    lost = -flows[flows < 0]
    for flow, amount in lost.nlargest(_LARGEST_LOSSES).items():
        share = f"{amount / lost.sum():.0%} of all biomass lost"
        yield Headline(f"{str(flow)[0].upper()}{str(flow)[1:]}, in all", amount, "kt", share)
    if plots.SURVEY in run:
        surveyed = run[plots.SURVEY].to_series()
        ratio = (yearly / surveyed[surveyed > 0]).iloc[1:].dropna()  # the first is the start
        if len(ratio):
            remark = f"median of {len(ratio)} after the first year"
            yield Headline("Model over survey", ratio.median(), "", remark)


CAPELIN = Topic(
    stock=_STOCK,
    headlines=_headlines,
    plots=[
        Plot(
            "stocks",
            "The capelin stock",
            "Biomass at age 1 and older. Dots are the rows of the annual table. Ages rise on "
            "1 January, when a new year class joins the line.",
            plots.stock_through_time,
        ),
        Plot(
            "structure",
            "Numbers by age",
            "Billions of capelin. From year to year a year class climbs a diagonal.",
            plots.numbers_by_age,
        ),
        Plot(
            "structure",
            "Lengths at each age",
            "The first record and the last. Each age is drawn to its own scale, with its number "
            "beside it.",
            plots.age_length,
        ),
        Plot(
            "fates",
            "Mortality and growth of capelin",
            "Instantaneous rates by mass. M leaves out death after spawning.",
            plots.rates,
            otherwise="M, F and g need a whole year with capelin in the sea.",
        ),
    ],
    pages=[advice.PAGE, hindcast.PAGE],
)
