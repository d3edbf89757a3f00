"""What each catch would risk, and leave to spawn."""

from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from mallotus.coupler.report import drawing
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

    key: dict[str, Artist] = {"Median": stock.plot(catches, spawning["50%"], color=blue)[0]}
    for label, low, high, alpha in (("50%", "25%", "75%", 0.3), ("90%", "5%", "95%", 0.15)):
        key[f"Middle {label}"] = stock.fill_between(
            catches, spawning[low], spawning[high], color=blue, alpha=alpha, linewidth=0
        )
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
