"""What a data folder holds and lacks, file by file."""

import warnings
from pathlib import Path

from mallotus.components._observations import places
from mallotus.components._observations.assessments import Assessment, tables_in
from mallotus.components._observations.series import File, Series, spans
from mallotus.components._observations.temperatures import Temperatures, months
from mallotus.coupler import DataError

_WHAT = {
    "survey": "the capelin survey",
    "catches": "capelin landings",
    "cod": "cod at age",
    "herring": "herring at age",
    "temperatures": "the Kola section's temperature",
}
_DRIVERS = ("catches", "cod", "herring", "temperatures")


def describe_data(folder: File) -> str:
    """What each file is taken for, with its years, units, gaps and doubts, and what is missing."""
    path = Path(folder).expanduser()
    found, passed = places.sort_files(path)
    tables, parts = {}, []
    for place, files in found.items():
        with warnings.catch_warnings(record=True) as doubts:
            warnings.simplefilter("always")
            try:
                tables[place] = places.read(place, files)
                lines = _facts(tables[place])
            except DataError as error:
                lines = [f"Refused: {error}"]
        lines += dict.fromkeys(f"Doubt: {doubt.message}" for doubt in doubts)
        inner = tables_in(files[0]).values() if files[0].is_dir() else files
        names = ", ".join(str(file.relative_to(path)) for file in inner) or files[0].name
        parts.append("\n  ".join([f"{names}: {_WHAT[place]}", *lines]))
    unknown = "its name is none of a table's, or another file fills its place"
    parts += [
        f"{f.relative_to(path)}: not read\n  Reason: {why or unknown}" for f, why in passed.items()
    ]
    parts.append("\n".join(_readiness(tables, set(found))))
    return "\n\n".join(parts).replace(f"{path}/", "")


def _facts(table: Series) -> list[str]:
    years, gaps = f"{table.years[0]}-{table.years[-1]}", spans(table.gaps)
    if isinstance(table, Temperatures):
        first, last = (12 * row[0] + row[1] - 1 for row in (table.rows[0], table.rows[-1]))
        years = months(range(first, last + 1))
        gaps = months(n for n in range(first, last) if not table.has(n // 12, n % 12 + 1))
    ages = [f"Ages: {spans(table.ages)}"] if isinstance(table, Assessment) else []
    return [f"Years: {years}", *ages, f"Units: {table.units}", f"Gaps: {gaps or 'none'}"]


def _readiness(tables: dict[str, Series], found: set[str]) -> list[str]:
    """A line for each of the two studies."""

    def lacking(*needed: str) -> str:
        state = {True: "a readable {}", False: "{}"}
        names = (state[p in found].format(places.usual_name(p)) for p in needed if p not in tables)
        return ", ".join(names)

    cod = tables.get("cod")
    unknown = _unknown_of_cod(cod) if isinstance(cod, Assessment) else ""
    if missing := lacking("survey", *_DRIVERS):
        hindcast = f"hindcast: lacks {missing}."
    else:
        survey = tables["survey"].years
        first = max(survey[0], *(tables[name].years[0] for name in _DRIVERS if name != "herring"))
        gaps = sorted(
            {y for name in _DRIVERS for y in tables[name].gaps if first < y <= survey[-1]}
        )
        hindcast = f"hindcast: has its five tables, which overlap in {first}-{survey[-1]}."
        if first > survey[-1]:
            hindcast = f"hindcast: lacks drivers from before the last survey, of {survey[-1]}."
        hindcast += f" It cannot run through the gaps in {spans(gaps)}." * bool(gaps) + unknown
    if missing := lacking("survey"):
        return [hindcast, f"advise: lacks {missing}."]
    advise = f"advise: can start from the surveys of {spans(tables['survey'].years)}.{unknown}"
    if missing := lacking("cod", "herring", "temperatures"):
        advise += f" It lacks {missing}, and takes made-up values for a table that is absent."
    return [hindcast, advise]


def _unknown_of_cod(cod: Assessment) -> str:
    """The model needs the cod's weights and maturity besides their numbers."""
    absent = {"weights": 3, "maturity": 4}
    years = {name: sorted({r[0] for r in cod.rows if r[at] is None}) for name, at in absent.items()}
    return "".join(f" The cod lack {name} in {spans(ys)}." for name, ys in years.items() if ys)
