"""What each catch would risk and leave to spawn, and the winter under the advised one."""

from collections.abc import Sequence
from datetime import date

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from mallotus.coupler.report import drawing
from mallotus.coupler.report.drawing import NothingToPlotError
from mallotus.couplings._studies.advice.record import Advice


def risk_against_catch(advice: Advice) -> Figure:
    """The risk of falling under the limit, and the spawning stock, under each catch."""
    figure, (risk, stock) = drawing.panels(1, 2, 4.2)
    catches, spawning = advice.curve["catch_kt"], advice.curve["spawning_biomass_kt"]
    blue, red = drawing.colour(0), drawing.colour(1)

    risk.plot(catches, advice.curve["risk"], color=blue, linewidth=2, clip_on=False)
    risk.axhline(1 - advice.chance, color=red, linestyle="--", linewidth=1)
    risk.plot(advice.catch_kt, advice.risk, "o", color=drawing.colour("ink"), clip_on=False)
    drawing.title(risk, f"Risk that under {advice.limit_kt:g} kt spawn")
    drawing.amounts(risk, "Risk")
    risk.yaxis.set_major_formatter(PercentFormatter(1))
    risk.set_ylim(0, 1)

    key = _fan(stock, catches, spawning)
    key["Limit"] = stock.axhline(advice.limit_kt, color=red, linestyle="--", linewidth=1)
    drawing.title(stock, f"Spawning stock on 1 April {advice.year + 1}")
    drawing.amounts(stock, "kt")
    stock.set_ylim(0)

    for axes in (risk, stock):
        if advice.catch_kt:
            key["Advised"] = axes.axvline(
                advice.catch_kt, color=drawing.colour("ink"), linestyle=":"
            )
        axes.set_xlim(0, catches[-1])
        axes.set_xlabel(f"Catch in January-March {advice.year + 1} (kt)")
    drawing.legend(figure, key)
    return figure


def stock_by_month(advice: Advice) -> Figure:
    """The maturing stock from October to April under the advised catch, and what cod eat."""
    if (monthly := advice.monthly) is None:
        raise NothingToPlotError("This advice is from version 0.1, which kept no months.")
    figure, (stock, eaten) = drawing.panels(1, 2, 4.2)
    months = range(len(monthly["date"]))
    key = _fan(stock, months, monthly["maturing_biomass_kt"])
    if advice.catch_kt:
        unfished = monthly["unfished_maturing_biomass_kt"]["50%"]
        (key["Median with no catch"],) = stock.plot(unfished, ":", color=drawing.colour("ink"))
    key["Limit"] = stock.axhline(advice.limit_kt, color=drawing.colour(1), ls="--", linewidth=1)
    _fan(eaten, months, monthly["eaten_by_cod_kt"])
    drawing.title(stock, "Maturing stock, with what has spawned")
    drawing.title(eaten, "Capelin of all sizes eaten by cod since October")
    for axes in (stock, eaten):
        drawing.amounts(axes, "kt")
        axes.set_xticks(months, [f"1 {date.fromisoformat(day):%b}" for day in monthly["date"]])
        axes.set(xlim=(months[0], months[-1]), ylim=(0, None))
    drawing.legend(figure, key)
    return figure


def _fan(axes: Axes, x: Sequence[float], quantiles: dict[str, list[float]]) -> dict[str, Artist]:
    blue = drawing.colour(0)
    key: dict[str, Artist] = {"Median": axes.plot(x, quantiles["50%"], color=blue)[0]}
    for label, low, high, alpha in (("50%", "25%", "75%", 0.3), ("90%", "5%", "95%", 0.15)):
        key[f"Middle {label}"] = axes.fill_between(
            x, quantiles[low], quantiles[high], color=blue, alpha=alpha, linewidth=0
        )
    return key
