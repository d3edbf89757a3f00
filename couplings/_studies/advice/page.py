"""What the page of a catch advice shows."""

from functools import partial
from pathlib import Path
from typing import Any

from mallotus.coupler.report import Page
from mallotus.coupler.report.drawing import number
from mallotus.couplings._studies.advice.plots import risk_against_catch, stock_by_month
from mallotus.couplings._studies.advice.record import ADVICE, ASSESSED_SURVIVAL, NOTICE, read_advice

_ROWS = 10  # about; the file has them all


def _content(folder: Path) -> dict[str, Any]:
    advice = read_advice(folder)
    curve, spawning = advice.curve, advice.spawning_biomass_kt
    advised = curve["catch_kt"].index(advice.catch_kt)
    others = [n for n in range(len(curve["risk"])) if n != advised or n == 0]
    shown = sorted({advised, *others[:: max(1, round(len(others) / _ROWS))]})
    interval = f"90% between {number(spawning['5%'])} and {number(spawning['95%'])} kt"
    return {
        "advice": advice,
        "notice": NOTICE,
        "assessed": ASSESSED_SURVIVAL,
        "number": number,
        "draw_months": partial(stock_by_month, advice),
        "headlines": [
            ("Catch", number(advice.catch_kt), "kt", f"January-March {advice.year + 1}"),
            ("Risk", f"{100 * advice.risk:.1f}", "%", f"{advice.unfished_risk:.1%} with no catch"),
            ("Spawning stock, median", number(spawning["50%"]), "kt", interval),
            (
                "Maturing stock",
                number(advice.maturing_biomass_kt),
                "kt",
                f"1 October {advice.year}",
            ),
        ],
        "draw": partial(risk_against_catch, advice),
        "rows": [
            (
                n == advised,
                number(curve["catch_kt"][n]),
                f"{curve['risk'][n]:.1%}",
                [number(values[n]) for values in curve["spawning_biomass_kt"].values()],
            )
            for n in shown
        ],
    }


PAGE = Page("a catch advice", ADVICE, Path(__file__).with_suffix(".html"), _content)
