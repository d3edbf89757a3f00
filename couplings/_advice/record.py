"""The advice as plain values, and as a file."""

import json
import os
from pathlib import Path
from typing import Any

import attrs

from mallotus.coupler import DataError
from mallotus.coupler.io._durable import replacing
from mallotus.coupler.io._formats import FORMAT_VERSION, check_format

ADVICE = "advice.json"
NOTICE = "Mallotus is a research tool. This is not official advice."


@attrs.frozen(repr=False, kw_only=True)
class Advice:
    """What may be caught in the winter after a survey; the fields of `advice.json`.

    Quantiles are keyed "5%", "25%", "50%", "75%" and "95%".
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

    def save(self, folder: Path) -> None:
        """Write `advice.json`."""
        content = {"format": FORMAT_VERSION, "notice": NOTICE, **attrs.asdict(self)}
        try:
            with replacing(folder / ADVICE) as draft:
                draft.write_text(json.dumps(content, indent=1) + "\n", encoding="utf-8")
        except OSError as error:
            raise DataError(
                f"Cannot write {folder / ADVICE}: {error.strerror}. Finished work is kept: mend "
                "that, and repeat the command with --resume."
            ) from None

    def __repr__(self) -> str:
        return f"{self.verdict}\n{NOTICE}"


def read_advice(folder: str | os.PathLike[str]) -> Advice:
    """The advice in a folder that `advise` has written."""
    path = Path(folder) / ADVICE
    try:
        content = json.loads(path.read_text(encoding="utf-8"))
        check_format(content.get("format"), path)
        return Advice(**{field.name: content[field.name] for field in attrs.fields(Advice)})
    except (OSError, ValueError, KeyError, AttributeError):
        raise DataError(
            f"{path} is missing or damaged. Write it anew with `mallotus advise`."
        ) from None
