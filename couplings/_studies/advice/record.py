"""The advice as plain values, and as a file."""

import os
from pathlib import Path
from typing import Any

import attrs

from mallotus.coupler.arrays import ratio
from mallotus.couplings._studies.advice.winter import COD_CV, SURVEY_CV
from mallotus.couplings._studies.records import read_record, reading, write_record

ADVICE = "advice.json"
ASSESSED_SURVIVAL = 0.31, 0.51, 0.63  # least, median and most in 1989-2007 (ICES 2018)
NOTICE = "Mallotus is a research tool. This is not official advice."


@attrs.frozen(repr=False, kw_only=True)
class Advice:
    """What may be caught in the winter after a survey; the fields of `advice.json`.

    Quantiles are keyed "5%", "25%", "50%", "75%" and "95%". Version 0.1 stored no `monthly`.
    """

    year: int
    catch_kt: float
    risk: float
    limit_kt: float
    chance: float
    model_error: float
    spawning_biomass_kt: dict[str, float]
    unfished_risk: float
    unfished_spawning_biomass_kt: dict[str, float]
    maturing_biomass_kt: float
    curve: dict[str, Any]
    members: int
    seed: int
    surface_error: float
    notes: list[str]
    model: dict[str, Any]
    survey_cv: float = SURVEY_CV
    cod_cv: float = COD_CV
    coverage_factor: float = 1.0
    monthly: dict[str, Any] | None = None

    @property
    def survival(self) -> float:
        """The median share of the maturing stock that would spawn if none were caught."""
        return float(ratio(self.unfished_spawning_biomass_kt["50%"], self.maturing_biomass_kt))

    @property
    def verdict(self) -> str:
        """The advice in one sentence."""
        winter, limit = f"January-March {self.year + 1}", f"{self.limit_kt:g} kt"
        if self.catch_kt:
            return (
                f"A catch of up to {self.catch_kt:.0f} kt in {winter} leaves a chance of "
                f"{100 * self.chance:g}% that at least {limit} spawn."
            )
        return (
            f"No catch in {winter}: even without fishing, the chance that at least {limit} spawn "
            f"is {1 - self.unfished_risk:.1%}, and the rule asks for {100 * self.chance:g}%."
        )

    @property
    def notice(self) -> str:
        """What must be said wherever the advice is shown."""
        return NOTICE

    def __repr__(self) -> str:
        return f"{self.verdict}\n{NOTICE}"


def write_advice(advice: Advice, folder: Path) -> None:
    """Write `advice.json`."""
    write_record(folder / ADVICE, {"notice": NOTICE, **attrs.asdict(advice)})


def read_advice(folder: str | os.PathLike[str]) -> Advice:
    """The advice in a folder that `advise` has written."""
    with reading(path := Path(folder) / ADVICE, "advise"):
        content = read_record(path)
        return Advice(
            **{name: content[name] for name in attrs.fields_dict(Advice).keys() & content}
        )
