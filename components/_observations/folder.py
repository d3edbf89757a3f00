"""A data folder: whichever of the five tables it holds."""

import warnings
from pathlib import Path
from typing import Any, Self

import attrs

from mallotus.components._observations.assessments import (
    PUBLISHED,
    Assessment,
    read_cod,
    read_herring,
)
from mallotus.components._observations.catches import Catches, read_catches
from mallotus.components._observations.file_names import find
from mallotus.components._observations.series import File, repeat_last_year
from mallotus.components._observations.survey import Survey, read_survey
from mallotus.components._observations.temperatures import (
    Temperatures,
    read_temperatures,
    repeat_last_months,
)
from mallotus.coupler import DataError, MallotusWarning

_FILES = {
    "survey": ("capelin_survey", "survey", "cap"),
    "catches": ("capelin_catch", "capelin_catches", "catch", "catches", "landings"),
    "cod": ("cod_at_age", "cod"),
    "herring": ("herring_at_age", "herring"),
    "temperatures": ("kola_temperature", "kola", "temperature"),
}


@attrs.frozen
class Observations:
    """The tables of a folder, with None for those it lacks; `notes` say what was carried on."""

    source: str = attrs.field(eq=False)
    survey: Survey | None = None
    catches: Catches | None = None
    cod: Assessment | None = None
    herring: Assessment | None = None
    temperatures: Temperatures | None = None
    notes: tuple[str, ...] = attrs.field(default=(), eq=False)

    def require(self, *tables: str) -> None:
        """Refuse to go on without these tables, such as "survey" and "cod"."""
        if lacking := [f"{_FILES[t][0]}.csv" for t in tables if getattr(self, t) is None]:
            raise DataError(
                f"The data folder {self.source} lacks {', '.join(lacking)}. Add or rename the "
                "files; they may also be .tsv, .txt, .dat or .xlsx."
            )

    def carried_to(self, year: int) -> Self:
        """All tables but the survey extended through a year, by repeating their last one.

        Herring go a year further, since those aged 1 are known from their number at age 2. Each
        table that is extended gives a warning, which is also added to `notes`.
        """
        needed = {"catches": year, "cod": year, "herring": year + 1, "temperatures": year}
        tables: dict[str, Any] = {}
        notes = []
        for name, last in needed.items():
            if (table := getattr(self, name)) is not None:
                repeat = repeat_last_months if name == "temperatures" else repeat_last_year
                tables[name], note = repeat(table, last)
                notes += [note] if note else []
        for note in notes:
            warnings.warn(note, MallotusWarning, stacklevel=2)
        return attrs.evolve(self, **tables, notes=(*self.notes, *notes))


def read_observations(folder: File) -> Observations:
    """Read every table that a folder holds under one of its usual names."""
    path = Path(folder).expanduser()
    survey, catches, cod, herring, temperatures = (find(path, s) for s in _FILES.values())
    if published := [file for stem in PUBLISHED if (file := find(path, [stem]))]:
        if cod:
            raise DataError(
                f"{path} holds cod in both {cod.name} and {published[0].name}. Keep one form there."
            )
        cod = path
    if not any((survey, catches, cod, herring, temperatures)):
        usual = ", ".join(f"{stems[0]}.csv" for stems in _FILES.values())
        raise DataError(f"{path} holds no table that is known by name. Name them {usual}.")
    return Observations(
        str(path),
        read_survey(survey) if survey else None,
        read_catches(catches) if catches else None,
        read_cod(cod) if cod else None,
        read_herring(herring) if herring else None,
        read_temperatures(temperatures) if temperatures else None,
    )
