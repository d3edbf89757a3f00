"""Every role and parameter of some runs, and what sets the runs apart."""

import json
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import xarray as xr

from mallotus.coupler._assembly.manifest import transport_of
from mallotus.coupler._pages.views import ABSENT, value_text
from mallotus.coupler.report._plots.results import manifest_of
from mallotus.coupler.report._plots.style import pretty_units


class Cell(NamedTuple):
    """A parameter in one run; `default` is given only if the value is another."""

    text: str
    default: str | None = None


class Row(NamedTuple):
    """A parameter, with a cell for each run."""

    name: str
    cells: list[Cell]
    units: str
    about: str
    source: str
    differs: bool

    @property
    def changed(self) -> bool:
        """Whether any run departs from the default."""
        return any(cell.default is not None for cell in self.cells)


class Role(NamedTuple):
    """A role, with the component that fills it in each run."""

    name: str
    components: list[str]
    summary: str
    rows: list[Row]


def roles(runs: Sequence[xr.Dataset]) -> list[Role]:
    """All the roles of all the runs, by name."""
    models = [manifest_of(run)["roles"] for run in runs]
    found = []
    for name in sorted({name for model in models for name in model}):
        fillers = [model.get(name, {}) for model in models]
        components = [filler.get("component", ABSENT) for filler in fillers]
        summary = " / ".join(dict.fromkeys(filler["summary"] for filler in fillers if filler))
        found.append(Role(name, components, summary, list(_rows(fillers))))
    return found


def differences(runs: Sequence[xr.Dataset]) -> list[tuple[str, list[str]]]:
    """What differs between the runs, each with its value in every run."""
    setups = [_setup(run) for run in runs]
    listed = [(key, [setup[key] for setup in setups]) for key in setups[0]]
    found = [(key, values) for key, values in listed if len(set(values)) > 1]
    for role in roles(runs):
        if len(set(role.components)) > 1:
            found.append((f"{role.name} (component)", role.components))
        for row in role.rows:
            # A parameter that goes with a swapped component is no news.
            if row.differs and (row.changed or sum(c.text != ABSENT for c in row.cells) > 1):
                units = f" ({row.units})" if row.units not in ("", "1") else ""
                found.append((f"{role.name}.{row.name}{units}", [c.text for c in row.cells]))
    return found


def _setup(run: xr.Dataset) -> dict[str, str]:
    model, plan = manifest_of(run), json.loads(run.attrs["mallotus_run"])
    return {
        "Model": model["name"],
        "Period": f"{plan['start']} to {plan['end']}",
        "Grid": f"{model['grid']['summary']} ({model['grid']['fingerprint']})",
        "Step": model["step"],
        "Transport": transport_of(model),
        "The year turns on": model["year_starts"],
        "Lagged links": value_text(model["lagged"]),
        "Seed": str(plan["seed"]),
    }


def _rows(fillers: list[dict[str, Any]]) -> Iterator[Row]:
    declared = [_entries(filler) for filler in fillers]
    for key in dict.fromkeys(key for entries in declared for key in entries):
        across = [entries.get(key) for entries in declared]
        present = [entry for entry in across if entry]
        about = " / ".join(dict.fromkeys(entry["about"] for entry in present))
        differs = any(not entry or entry["value"] != present[0]["value"] for entry in across)
        yield Row(
            key[0], [*map(_cell, across)], pretty_units(key[1]), about, _source(present), differs
        )


def _source(entries: list[dict[str, Any]]) -> str:
    """Why values were set, then the default's source, which the page marks as such if need be."""
    reasons = [entry["reason"] for entry in entries if entry.get("reason")]
    changed = any(entry["value"] != entry["default"] for entry in entries)
    sources = [entry["source"] for entry in entries if changed or not entry.get("reason")]
    return "; ".join(" / ".join(dict.fromkeys(texts)) for texts in (reasons, sources) if texts)


def _entries(filler: dict[str, Any]) -> dict[tuple[str, str], dict[str, Any]]:
    """A component's parameters and settings, by name and units."""
    entries = {(name, p["units"] or ""): p for name, p in filler.get("parameters", {}).items()}
    for name, value in filler.get("settings", {}).items():
        entries[name, ""] = {"value": value, "default": value, "about": "a setting", "source": ""}
    return entries


def _cell(entry: dict[str, Any] | None) -> Cell:
    if entry is None:
        return Cell(ABSENT)
    changed = entry["value"] != entry["default"]
    return Cell(value_text(entry["value"]), value_text(entry["default"]) if changed else None)
