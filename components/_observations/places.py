"""Which file of a data folder fills which of the five places."""

import re
from collections.abc import Callable
from pathlib import Path

import attrs

from mallotus.components._observations import file_names
from mallotus.components._observations.assessments import (
    PUBLISHED,
    read_cod,
    read_herring,
    tables_in,
)
from mallotus.components._observations.catches import is_by_age, read_catches
from mallotus.components._observations.series import Series
from mallotus.components._observations.survey import NoYearError, Survey, read_survey
from mallotus.components._observations.temperatures import read_temperatures
from mallotus.coupler import DataError

NAMES = {
    "survey": ("capelin_survey", "survey", "cap"),
    "catches": ("capelin_catch", "capelin_catches", "catch", "catches", "landings"),
    "cod": ("cod_at_age", "cod"),
    "herring": ("herring_at_age", "herring"),
    "temperatures": ("kola_temperature", "kola", "temperature"),
}
_READERS: dict[str, Callable[[Path], Series]] = {
    "catches": read_catches,
    "cod": read_cod,
    "herring": read_herring,
    "temperatures": read_temperatures,
}
_EDITION = re.compile(r"(?:_?(?:v?\d[\d._]*+|\(\d+\)))++$")  # as in `cod_2020` or `cod (1)`
_NO_DATA = re.compile(r"readme|licen[cs]e|notice|thumbs\.db|desktop\.ini", re.I)


def usual_name(place: str) -> str:
    """The name of the file that would fill a place."""
    return f"{NAMES[place][0]}.csv"


def sort_files(folder: Path) -> tuple[dict[str, list[Path]], dict[Path, str]]:
    """The files or the folder for each place that is filled, and why the others are passed over."""
    passed = {p: "" for p in file_names.listed(folder) if _may_hold_data(p)}
    found = {}
    for place, stems in NAMES.items():
        files = [
            p for p in passed if _fits(p, place) and _EDITION.sub("", file_names.stem(p)) in stems
        ]
        if place == "catches":
            passed |= {file: "it is by age" for file in files if is_by_age(file)}
            files = [file for file in files if not passed[file]]
        exact = [file for file in files if file_names.stem(file) in stems]
        if place == "cod" and (published := _published(folder, exact)):
            files, passed = [folder], {p: why for p, why in passed.items() if p not in published}
        elif not (place == "survey" and not exact and all(map(_year_of, files))):
            files = [one] if (one := file_names.only(folder, exact or files)) else []
        if files:
            found[place] = files
            passed = {p: why for p, why in passed.items() if p not in files}
        for inner in (file for file in files if file != folder and file.is_dir()):
            others = set(file_names.listed(inner)) - set(tables_in(inner).values())
            passed |= {p: f"in {inner.name}" for p in sorted(others) if _may_hold_data(p)}
    return found, passed


def read(place: str, files: list[Path]) -> Series:
    """A place's table. Surveys may come in a file a year."""
    if place != "survey":
        return _READERS[place](files[0])
    surveys = [_survey(file) for file in files]
    years = [year for survey in surveys for year in survey.years]
    if len(set(years)) < len(years):
        file_names.only(files[0].parent, files)
    source = files[0].name + f" to {files[-1].name}" * (len(files) > 1)
    return attrs.evolve(
        surveys[0], source=source, rows=tuple(sorted(r for s in surveys for r in s.rows))
    )


def _survey(file: Path) -> Survey:
    """The year in a file's name is that of its survey only if the table has no years."""
    try:
        return read_survey(file)
    except NoYearError:
        if (year := _year_of(file)) is None:
            raise
    return read_survey(file, year=year)


def _year_of(file: Path) -> int | None:
    found = re.search(r"[a-z_](\d{4})$", file_names.stem(file))
    return int(found[1]) if found else None


def _fits(path: Path, place: str) -> bool:
    return place in ("cod", "herring") if path.is_dir() else file_names.is_table(path)


def _may_hold_data(path: Path) -> bool:
    """Any file but a note on the others; a folder, only if it is named as a stock's."""
    if path.is_dir():
        return _EDITION.sub("", file_names.stem(path)) in (*NAMES["cod"], *NAMES["herring"])
    return not _NO_DATA.match(path.name)


def _published(folder: Path, others: list[Path]) -> list[Path]:
    """The cod's tables of one quantity each, if they lie in the data folder itself."""
    if not (named := [file for stem in PUBLISHED if (file := file_names.find(folder, [stem]))]):
        return []
    if others:
        raise DataError(
            f"{folder} holds cod in both {others[0].name} and {named[0].name}. Keep one form there."
        )
    return list(tables_in(folder).values())
