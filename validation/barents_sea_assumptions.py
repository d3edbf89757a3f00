"""How the headline results of barents-sea move when each assumed value is halved and doubled.

Nothing is fitted again. It prints a row of a Markdown table for each.
"""

from concurrent.futures import ProcessPoolExecutor

import numpy as np
from _barents import real, rms

from mallotus.coupler import MallotusError
from mallotus.coupler.io import annual_table
from mallotus.couplings._studies.advice.winter import Winter

SURVEY = 2000
NO_ZERO = ("degree", "degC")  # on these scales, half of a value means nothing; nor on dates:
DATES = ("_day", "_start", "spawning_run")
NOT_BIOLOGY = (
    "longest_step",  # see validation/convergence.py
    "cod.typical_",  # the tables take the place of these
    "herring.year_class",
    "fleet.quota_weight",  # there is one fleet
    "copepods.stage_",  # shares and places along a whole
    "initial_stock.length_spread",  # which a survey has
)


def assumed() -> list[str]:
    """The assumed values that can be halved and doubled."""
    found = {
        f"{role}.{name}": parameter
        for role, filler in real().manifest["roles"].items()
        for name, parameter in filler["parameters"].items()
    }
    return sorted(
        name
        for name, parameter in found.items()
        if (parameter["reason"] or parameter["source"]).startswith("assumed")
        and not isinstance(parameter["value"], bool)
        and np.any(parameter["value"])
        and parameter["units"] not in NO_ZERO
        and not name.endswith(DATES)
        and not any(part in name for part in NOT_BIOLOGY)
    )


def headlines(change: tuple[str, float] | None) -> tuple[float, float, float] | None:
    """The free run's mean (kt) and error, and a winter's survival; None if it is refused."""
    model = real()
    try:
        if change:
            name, factor = change
            model = model.set({name: np.multiply(model.parameters[name], factor).tolist()})
        annual = annual_table(model.run(years=34, output_every="34 yr"))
    except MallotusError:
        return None
    biomass = annual.capelin_biomass_kt
    error = rms(np.log(biomass / annual.survey_biomass_kt).iloc[1:])
    return biomass.mean(), error, Winter.after(SURVEY, model).unfished()[0]


def main() -> None:
    names, values = assumed(), real().parameters
    changes = [None, *((name, factor) for name in names for factor in (0.5, 2))]
    with ProcessPoolExecutor(2) as pool:
        found = pool.map(headlines, changes)
        mean, error, survival = next(found)
        print(f"| As they are | | {mean:,.0f} kt | {error:.2f} | {survival:.2f} |", flush=True)
        for name in names:
            pair = next(found), next(found)
            cells = [
                ", ".join(form(each) if each else "refused" for each in pair)
                for form in (
                    lambda each: f"{each[0] / mean - 1:+z.0%}",
                    lambda each: f"{each[1]:.2f}" if each[1] < 3 else "lost",
                    lambda each: f"{each[2]:.2f}",
                )
            ]
            value = ", ".join(f"{number:g}" for number in np.ravel(values[name]))
            print(f"| `{name}` | {value} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
