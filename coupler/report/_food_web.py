"""The food webs in the page: each is drawn once, and a year only changes its arrows."""

from typing import Any

import xarray as xr

from mallotus.coupler.report._plots.food_web import Web, usual_year, webs_of
from mallotus.coupler.report._plots.trophic_layout import BOX_HEIGHT, LABEL_HEIGHT


def food_webs(runs: dict[str, xr.Dataset]) -> dict[str, Any] | None:
    """What the template draws, and what the script fills in; None if nothing is claimed."""
    if not (webs := webs_of(runs)):
        return None
    return {
        "runs": webs,
        "years": sorted({year for web in webs.values() for year in web.years}),
        "usual_year": usual_year(webs),
        "by_year": [{year: _in_year(web, year) for year in web.years} for web in webs.values()],
        "box_height": BOX_HEIGHT,
        "label_height": LABEL_HEIGHT,
    }


def _in_year(web: Web, year: int) -> dict[str, Any]:
    return {
        "period": web.years[year].period,
        "arrows": [(arrow.amount(year), arrow.thickness(year)) for arrow in web.arrows],
    }
