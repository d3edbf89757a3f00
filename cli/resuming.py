"""Finishing a run that another release began, as it began."""

import warnings
from collections.abc import Container, Iterator, Mapping
from contextlib import suppress
from datetime import datetime
from importlib.metadata import version
from pathlib import Path

import attrs
import netCDF4
import xarray as xr

from mallotus.cli.assembly import assemble, in_its_sea, parameter_values, refills
from mallotus.cli.options import ModelOptions, RunOptions
from mallotus.cli.terminal import progress_bar, say
from mallotus.coupler import DataError, MallotusError, MallotusWarning, Model, ParameterError
from mallotus.coupler.catalogue import load_model
from mallotus.coupler.io import stored_model


def finish_earlier(
    name: str, options: ModelOptions, plan: RunOptions, out: Path, overwrite: bool
) -> xr.Dataset | None:
    """The results; or None if the folder holds no other release's run, or one to be replaced."""
    if (source := _source(out)) in (None, f"Mallotus {version('mallotus')}"):
        return None
    unsaid = [f"{source} began this run, and it goes on with the model that it had then."]

    def announce() -> None:  # only once the run is accepted
        while unsaid:
            say(unsaid.pop(0))

    try:
        model, changes = _as_it_began(name, options, out)
        unsaid += changes
        with progress_bar() as bar:

            def progress(date: datetime, share: float) -> None:
                announce()
                bar(date, share)

            results = model.run(**plan.arguments(), out=out, resume=True, progress=progress)
    except DataError as error:
        is_another_run = unsaid and not isinstance(error.__context__, OSError)
        if overwrite and is_another_run:
            return None
        raise
    announce()
    return results


def _source(out: Path) -> str | None:
    """The release that began the run in a folder. What is wrong with one, resuming will say."""
    if (file := (out / "results.nc").absolute()).is_file():
        with suppress(OSError, AttributeError), netCDF4.Dataset(file) as results:
            return str(results.source) if results.mallotus_format else None
    return None


def _as_it_began(name: str, options: ModelOptions, out: Path) -> tuple[Model, list[str]]:
    """The stored model, unless an option contradicts it, and what has changed since."""
    try:
        today = assemble(name, options)
    except MallotusError:  # the options may fit only the roles of that time
        today = in_its_sea(load_model(name), options)
    moves, data = dict(refills(options)), _data(options, today)
    with warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("always", MallotusWarning)
        stored = stored_model(out, today, *moves.values(), *data.values())
    found = [
        *_other_roles(stored, moves),
        *_other_numerics(stored, today, options),
        *(f"it began without what {flag} gives" for flag in data if not _uses(stored, data[flag])),
    ]
    if found := found or list(_other_values(stored, name, options, moves)):
        raise DataError(
            f"Cannot resume {out}, which holds another run: {'; '.join(found)}. Repeat its "
            "command, choose another folder, or pass --overwrite."
        )
    return stored, [str(warning.message) for warning in told]


def _data(options: ModelOptions, today: Model) -> dict[str, object]:
    """The tables and files that the options name, by flag."""
    from mallotus import components
    from mallotus.coupler.io import OceanFiles

    data: dict[str, object] = {}
    if options.data is not None:
        data["--data"] = components.read_observations(options.data)
    if options.survey is not None:
        data["--survey"] = components.read_survey(options.survey)
    if options.ocean and (files := [held for held in _held(today) if isinstance(held, OceanFiles)]):
        data["--ocean"] = files[0]
    return data


def _held(model: Model) -> list[object]:
    parts = model.components.values()
    return [value for part in parts for value in attrs.astuple(part, recurse=False)]


def _uses(model: Model, data: object) -> bool:
    """Whether a model holds these data, or any table of a data folder."""
    from mallotus.components import Observations
    from mallotus.couplings import with_data

    if not isinstance(data, Observations):
        return any(type(held) is type(data) and held == data for held in _held(model))
    tables = [table for table in attrs.astuple(data, recurse=False) if attrs.has(type(table))]
    if any(_uses(model, table) for table in tables):
        return True
    with suppress(DataError):  # no role has a use for them
        return with_data(model, data).components == model.components  # some keep only a series
    return True


def _other_roles(stored: Model, moves: Mapping[str, object]) -> Iterator[str]:
    for role, part in moves.items():
        had = stored.components.get(role)
        if type(had) is not type(part):
            was = "empty" if had is None else type(had).__name__
            now = "--without empties it" if part is None else f"--swap gives {type(part).__name__}"
            yield f"{role} was {was}, and {now}"


def _other_numerics(stored: Model, today: Model, options: ModelOptions) -> Iterator[str]:
    was = stored.manifest
    if options.step is not None and stored.replace(step=options.step).step != stored.step:
        yield f"the step was {was['step']}, and --step gives {options.step}"
    if options.transport is not None:
        asked = stored.with_transport(options.transport).manifest["transport"]
        if asked != was["transport"]:
            yield f"the transport was {was['transport']}, and --transport gives {asked}"
    if options.resolution is not None and stored.grid is not today.grid:
        yield f"the grid was {stored.grid!r}, and --resolution gives {today.grid!r}"


def _other_values(
    stored: Model, name: str, options: ModelOptions, swapped: Container[str]
) -> Iterator[str]:
    was, values = stored.parameters, parameter_values(options)
    preset = {
        key: value
        for key, value in _preset_values(name).items()
        if key in was and key.partition(".")[0] not in swapped
    }
    now = stored.set(preset | values).parameters
    for key in (key for key in values if key not in was):
        if stored.set({key: values[key]}).components != stored.components:
            yield f"{key} held other data than {values[key]}"
    for key in (key for key in was if was[key] != now[key]):
        by = "--set or --parameters" if key in values else name
        yield f"{key} was {was[key]}, and {by} gives {now[key]}"


def _preset_values(name: str) -> dict[str, object]:
    """What a preset such as `huse-2004:7` chooses: the values that tell it from its neighbours."""
    coupling, _, preset = name.rpartition(":")
    if not coupling or name.endswith(".py"):
        return {}
    neighbours = [f"{coupling}:{int(preset) + step}" for step in (-1, 1) if preset.isdecimal()]
    own, chosen = load_model(name).parameters, dict[str, object]()
    for other_name in (coupling, *neighbours):
        with suppress(ParameterError):  # there is no such preset
            other = load_model(other_name).parameters
            chosen |= {key: value for key, value in own.items() if other.get(key) != value}
    return chosen
