"""What the page of a hindcast shows."""

import json
import math
from functools import partial
from pathlib import Path
from typing import Any

from mallotus.coupler.report import Page
from mallotus.coupler.report.drawing import number
from mallotus.couplings._studies.hindcast.plots import hindcast_errors, hindcast_forecasts
from mallotus.couplings._studies.hindcast.record import RECORD, read_hindcast


def _content(folder: Path) -> dict[str, Any]:
    results = read_hindcast(folder)
    scores = results.scores.dropna().itertuples()
    return {
        "results": results,
        "plan": json.loads(results.updating.attrs["mallotus_experiment"]),
        "draw_forecasts": partial(hindcast_forecasts, results),
        "draw_errors": partial(hindcast_errors, results),
        "scores": [[method, f"{rms:.2f}", f"{bias:+z.2f}"] for method, rms, bias in scores],
        "rows": [
            [str(year), *("" if math.isnan(value) else number(value) for value in values)]
            for year, *values in results.table.itertuples()
        ],
        "missed": [str(year) for year, inside in results.inside.items() if not inside],
    }


PAGE = Page("a hindcast", RECORD, Path(__file__).with_suffix(".html"), _content)
