"""A data folder: whichever of the five tables it holds."""

import warnings
from pathlib import Path
from typing import Any, Self

import attrs

from mallotus.components._observations import places
from mallotus.components._observations.assessments import Assessment
from mallotus.components._observations.catches import Catches
from mallotus.components._observations.series import File, repeat_last_year
from mallotus.components._observations.survey import Survey
from mallotus.components._observations.temperatures import Temperatures, repeat_last_months
from mallotus.coupler import DataError, MallotusWarning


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
        if lacking := [places.usual_name(t) for t in tables if getattr(self, t) is None]:
            raise DataError(
                f"The data folder {self.source} lacks {', '.join(lacking)}. Add or rename the "
                "files; they may also be .tsv, .txt, .dat, .xml or .xlsx."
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
    found, passed = places.sort_files(path)
    if not found:
        usual = ", ".join(map(places.usual_name, places.NAMES))
        raise DataError(f"{path} holds no table that is known by name. Name them {usual}.")
    if passed:
        names = ", ".join(f"{file.name}{why and f' ({why})'}" for file, why in passed.items())
        told = f"Not read in {path}: {names}. `mallotus data` shows what each file is taken for."
        warnings.warn(told, MallotusWarning, stacklevel=2)
    tables: dict[str, Any] = {name: places.read(name, files) for name, files in found.items()}
    return Observations(str(path), **tables)
