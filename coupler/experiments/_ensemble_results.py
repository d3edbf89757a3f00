"""From the results of each member to one Dataset, a member at a time."""

import itertools
import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import xarray as xr

from mallotus.coupler import DataError, Snapshot
from mallotus.coupler._assembly.manifest import plain
from mallotus.coupler._basics.durable import replacing
from mallotus.coupler._runs.conventions import DEPTHS, decoded, for_file
from mallotus.coupler._runs.folder import open_stored
from mallotus.coupler._runs.recording import total_attributes
from mallotus.coupler._runs.results import ENDED
from mallotus.coupler.arrays import Array
from mallotus.coupler.experiments._journal import Journal

ENSEMBLE = "ensemble.nc"
_DATES = ("time", "date")
_COMMON = ("date", "sea", "cell_area", "crs")  # the same in every member, as coordinates are


def pack(results: xr.Dataset, maps: bool) -> Snapshot:
    """What an ensemble keeps of a run, as plain arrays."""
    kept = results.drop_dims("entry").assign(dict(_totals(results)))
    if not maps:
        kept = kept.drop_dims(["y", "x"]).drop_vars("crs", errors="ignore")
    facts, arrays = {}, dict[str, Any]()
    for name, variable in kept.variables.items():
        stored = xr.conventions.encode_cf_variable(variable) if name in _DATES else variable
        facts[str(name)] = {
            "dims": list(stored.dims),
            "attrs": {key: plain(value) for key, value in stored.attrs.items() if key[0] != "_"},
            "common": name in kept.coords or name in _COMMON,
        }
        is_map_series = {"time", "y", "x"} <= set(stored.dims)  # single precision, as in results.nc
        arrays[str(name)] = stored.values.astype(np.float32) if is_map_series else stored.values
    said = {"notes": results.attrs.get("comment", ""), "ended": results.attrs.get(ENDED, "")}
    return Snapshot({"variables": facts, **said}, arrays)


def _totals(results: xr.Dataset) -> Iterator[tuple[str, xr.Variable]]:
    """Each stock summed over the sea and its classes, so that it is a series without the maps."""
    for name, array in results.data_vars.items():
        if array.attrs.get("kind") == "stock" and "time" in array.dims:
            gridded = "x" in array.dims
            amounts = array.variable * results["cell_area"].variable if gridded else array.variable
            total = amounts.sum([dim for dim in array.dims if dim != "time"])
            total.attrs = total_attributes(array.attrs, gridded)
            yield f"{name}_total", total


class Gathering:
    """The finished members of a journal, laid out along the `member` dimension of a frame.

    A variable that a member lacks is NaN there, as all are after its early end. Where members give
    one name to things that differ in units or classes, the later ones become `name_2` and so on.
    """

    def __init__(self, frame: xr.Dataset, journal: Journal, finished: Mapping[int, str]) -> None:
        self._journal, self._finished = journal, finished
        self._common: dict[str, xr.Variable] = {}
        self._own: dict[str, xr.Variable] = {}  # the first member's, as a pattern
        self._taken = set(frame.variables)
        notes: dict[str, None] = {}
        ended = [""] * frame.sizes["member"]
        for number, entry in finished.items():
            member = journal[entry]
            ended[number] = member.facts.get("ended", "")
            if not ended[number]:
                self._place(member)
            notes |= dict.fromkeys(member.facts["notes"].splitlines())
        early = [number for number in finished if ended[number]]
        for number in sorted(early, key=lambda n: ended[n], reverse=True):  # the longest first
            self._place(journal[finished[number]])
        self._frame = frame.assign_coords(self._common)
        if early:
            about = {"long_name": "when and why the member ended early; empty if it did not"}
            self._frame = self._frame.assign_coords(ended=("member", ended, about))
        if notes:
            self._frame.attrs["comment"] = "\n".join(notes)

    def in_memory(self) -> xr.Dataset:
        """The whole ensemble."""
        count = self._frame.sizes["member"]
        arrays = {
            name: np.full((count, *like.shape), np.nan, _floating(like))
            for name, like in self._own.items()
        }
        self._fill(arrays)
        whole = self._frame.assign(
            {n: (("member", *like.dims), arrays[n], like.attrs) for n, like in self._own.items()}
        )
        return decoded(whole)

    def in_folder(self, folder: Path, floor: Array | None) -> xr.Dataset:
        """Write `ensemble.nc`, and open it without reading it; `floor` is the depth of the sea."""
        frame, listed = for_file(self._frame, self._own, floor)
        no_fill = {n: {"_FillValue": None} for n, v in frame.variables.items() if v.dtype == float}
        try:
            with replacing(folder / ENSEMBLE) as partial:
                frame.to_netcdf(partial, engine="netcdf4", encoding=no_fill)
                with netCDF4.Dataset(partial, "a") as file:
                    for name, like in self._own.items():
                        dims = ("member", *map(str, like.dims))
                        made = file.createVariable(name, _floating(like), dims, fill_value=np.nan)
                        made.setncatts(like.attrs | {"coordinates": listed[name]})
                    self._fill(file.variables)
        except (OSError, RuntimeError) as error:  # the library reports a full disk as the latter
            raise DataError(
                f"Cannot write {folder / ENSEMBLE}: {error}. The members are kept; make room, and "
                "repeat the command with --resume."
            ) from None
        return open_ensemble(folder)

    def _fill(self, arrays: Mapping[str, Any]) -> None:
        for number, entry in self._finished.items():
            for name, variable in self._place(self._journal[entry]).items():
                arrays[name][number] = variable.values

    def _place(self, member: Snapshot) -> dict[str, xr.Variable]:
        """A member's own variables by their names in the ensemble, which grows to hold them."""
        declared = member.facts["variables"]
        arrays = self._lengthened(member) if member.facts.get("ended") else member.arrays
        axes: dict[str, str] = {}
        placed = {}
        for name in sorted(declared, key=lambda name: declared[name]["dims"] != [name]):
            about = declared[name]
            known = self._common if about["common"] else self._own
            for label in itertools.chain([name], (f"{name}_{n}" for n in itertools.count(2))):
                dims = [label if dim == name else axes.get(dim, dim) for dim in about["dims"]]
                variable = xr.Variable(dims, arrays[name], _typed(about["attrs"], arrays[name]))
                if label not in self._taken:
                    self._taken.add(label)
                    known[label] = variable
                if label in known and _alike(known[label], variable, about["common"]):
                    break
            if about["dims"] == [name]:
                axes[name] = label
            if not about["common"]:
                placed[label] = variable
        return placed

    def _lengthened(self, member: Snapshot) -> dict[str, Any]:
        """An early member's arrays at the others' dates; a last record between two is left out."""
        arrays = dict(member.arrays)
        for dim in ("time", "year"):
            if dim not in self._common:
                continue
            own, whole = arrays[dim], self._common[dim].values
            shared, there = np.isin(own, whole), np.isin(whole, own)
            if not shared[:-1].all():  # it keeps other dates altogether
                continue
            for name, about in member.facts["variables"].items():
                if about["dims"][:1] == [dim] and about["common"]:
                    arrays[name] = self._common[name].values
                elif about["dims"][:1] == [dim]:
                    short = arrays[name]
                    arrays[name] = np.full((len(whole), *short.shape[1:]), np.nan, short.dtype)
                    arrays[name][there] = short[shared]
        return arrays


def _typed(attributes: Mapping[str, Any], values: Any) -> dict[str, Any]:
    """Attributes back from JSON. Flags must have the type of their variable."""
    kinds = {"flag_values": values.dtype, DEPTHS: float}
    return {n: np.array(v, kinds[n]) if n in kinds else v for n, v in attributes.items()}


def _alike(one: xr.Variable, other: xr.Variable, in_values: bool) -> bool:
    return (
        one.sizes == other.sizes
        and one.dims == other.dims
        and all(one.attrs.get(key) == other.attrs.get(key) for key in ("units", "flag_meanings"))
        and (not in_values or np.array_equal(one.values, other.values, equal_nan=True))
    )


def _floating(like: xr.Variable) -> Any:
    return np.float32 if like.dtype == np.float32 else np.float64


def open_ensemble(folder: str | os.PathLike[str]) -> xr.Dataset:
    """The ensemble in a folder, as `ensemble` returned it. Values are read when they are used."""
    path = Path(folder) / ENSEMBLE
    if not path.is_file():
        raise DataError(
            f"{folder} holds no {ENSEMBLE}. If an ensemble was stopped there, finish it with "
            "--resume."
        )
    return open_stored(path, "Write it again by repeating the command with --resume.")


def varied(results: xr.Dataset) -> list[str]:
    """The coordinates that say how the members were made."""
    return [str(name) for name, c in results.coords.items() if c.attrs.get("kind") == "varied"]


def early_ends(results: xr.Dataset) -> Iterator[str]:
    """A line for each member that a component ended early."""
    for number, ended in enumerate(results["ended"].values if "ended" in results.coords else ()):
        if ended:
            yield f"Member {number} ended early on {ended}."


def failures(results: xr.Dataset) -> Iterator[str]:
    """A line for each member of an ensemble that raised, with its parameters."""
    for number in np.flatnonzero(results["failure"].values != ""):
        settings = []
        for name in varied(results):
            value, units = results[name].values[number], results[name].attrs.get("units", "1")
            settings.append(f"{name} = {value}" + ("" if units == "1" else f" {units}"))
        yield f"Member {number} ({', '.join(settings)}): {results['failure'].values[number]}"
