"""An evolved population apart from its run: the genomes, and all that gives them meaning."""

import hashlib
import os
from pathlib import Path
from typing import Any, Self

import attrs
import numpy as np
import scipy
from numpy.typing import ArrayLike

from mallotus.components.capelin._shared.moves import mean_cell
from mallotus.components.capelin.evolving import genome
from mallotus.components.capelin.evolving.network import Senses
from mallotus.coupler import DataError, Grid, Model, ParameterError, Simulation, contract_of, ports
from mallotus.coupler.arrays import Array, Indices, read_only
from mallotus.coupler.io import check_format, read_snapshot, replacing

File = str | os.PathLike[str]

_FORMAT, _VERSION = "mallotus_population_format", 1
_MOST_TURNED = 22.5  # degrees: half the angle between two moves
_LAYOUT = {  # dimensions, units and meaning
    "genomes": (("strategy", "gene"), "1", "life history, then the network's weights"),
    "lon": (("y", "x"), "degrees_east", "longitude"),
    "lat": (("y", "x"), "degrees_north", "latitude"),
    "angle": (("y", "x"), "degree", "of the x axis, anticlockwise from east"),
    "cell": ((), "m", "length of a straight move"),
    "days": ((), "d", "time between moves"),
    "threshold": ((), "1", "at which a hidden node fires"),
    "growth": ((), "d-1", "specific growth that gives an input of 1"),
    "temperature": ((), "degC", "temperature that gives an input of 1"),
    "risk": ((), "d-1", "risk that gives an input of 1"),
}


def _floats(values: ArrayLike) -> Array:
    return read_only(np.array(values, float, order="C"))


@attrs.frozen(repr=False, kw_only=True)
class EvolvedPopulation:
    """The genomes of a stock, with the grid and the senses that they evolved with."""

    genomes: Array = attrs.field(converter=_floats, eq=False)
    lon: Array = attrs.field(converter=_floats, eq=False)
    lat: Array = attrs.field(converter=_floats, eq=False)
    angle: Array = attrs.field(converter=_floats, eq=False)
    cell: float  # m
    days: float  # between moves
    threshold: float
    senses: Senses
    digest: str = attrs.field(init=False)

    @digest.default
    def _of_contents(self) -> str:
        digest = hashlib.sha256()
        for values in self._contents().values():
            digest.update(repr(values.shape).encode() + values.astype("<f8").tobytes())
        return f"sha256:{digest.hexdigest()}"

    @classmethod
    def of(cls, simulation: Simulation) -> Self:
        """Every strategy that is alive in a simulation, eggs and larvae included."""
        model, grid = simulation.model, simulation.model.grid
        evolving = [
            (component, port)
            for component in model.components.values()
            for port in contract_of(component).declared(ports.Individuals)
            if port.genomes and hasattr(component, "senses")
        ]
        if len(evolving) != 1:
            raise ParameterError(
                f"{model.name} has {len(evolving)} stocks that evolve. "
                "Take the population from a model with one, such as huse-1998."
            )
        component, port = evolving[0]
        if not len(stock := simulation.stock(port.variable.name)):
            raise ParameterError("The stock has died out. Try another seed, or stop sooner.")
        return cls(
            genomes=stock.genomes(), lon=grid.lon, lat=grid.lat, angle=grid.angle,
            cell=mean_cell(grid), days=component.move_every,
            threshold=component.threshold, senses=component.senses,
        )  # fmt: skip

    @classmethod
    def of_run(cls, folder: File, model: Model) -> Self:
        """The same at the last checkpoint in the folder of a run of this model."""
        snapshot, simulation = read_snapshot(folder), model.start()
        simulation.restore(snapshot)
        return cls.of(simulation)

    def save(self, path: File) -> None:
        """Write a NetCDF file. An older one is replaced only once the new is whole."""
        import netCDF4  # slow to import

        try:
            with (
                replacing(Path(path)) as partial,
                netCDF4.Dataset(partial, "w", format="NETCDF3_64BIT_OFFSET") as file,
            ):
                file.setncatts({_FORMAT: _VERSION, "digest": self.digest})
                for name, values in self._contents().items():
                    dimensions, units, meaning = _LAYOUT[name]
                    for dimension, size in zip(dimensions, values.shape, strict=True):
                        if dimension not in file.dimensions:
                            file.createDimension(dimension, size)
                    variable = file.createVariable(name, "f8", dimensions)
                    variable.setncatts({"units": units, "long_name": meaning})
                    variable[...] = values
        except (OSError, RuntimeError) as error:
            raise DataError(
                f"Cannot write {path}: {getattr(error, 'strerror', error)}. "
                "Name a file in a folder that exists and has room."
            ) from None

    @classmethod
    def load(cls, path: File) -> Self:
        """What `save` wrote, bit for bit."""
        import netCDF4

        remedy = "Name a file that EvolvedPopulation.save wrote, or save it again."
        if not Path(path).is_file():
            raise DataError(f"There is no file {path}. {remedy}")
        try:
            with netCDF4.Dataset(Path(path).resolve()) as file:
                file.set_auto_mask(False)
                if _FORMAT not in file.ncattrs():
                    raise DataError(f"{path} holds no evolved population. {remedy}")
                check_format(file.getncattr(_FORMAT), Path(path), _VERSION)
                stated = file.getncattr("digest")
                found: dict[str, Any] = {
                    name: file[name][...] if shape else float(file[name][...])
                    for name, (shape, *_) in _LAYOUT.items()
                }
            senses = Senses(**{name: found.pop(name) for name in attrs.fields_dict(Senses)})
            population = cls(**found, senses=senses)
        except (OSError, RuntimeError, LookupError, AttributeError, ValueError, TypeError):
            raise DataError(f"{path} is damaged, or is not NetCDF. {remedy}") from None
        if population.digest != stated:
            raise DataError(f"{path} is damaged: its numbers are not those saved. {remedy}")
        return population

    def _contents(self) -> dict[str, Array]:
        senses = attrs.asdict(self.senses)
        return {
            name: np.asarray(senses[name] if name in senses else getattr(self, name), float)
            for name in _LAYOUT
        }

    def __repr__(self) -> str:
        return f"<EvolvedPopulation of {len(self.genomes):,} strategies>"


def genomes_on(population: EvolvedPopulation, grid: Grid) -> Array:
    """The genomes, with each spawning area moved to the nearest cell of another grid."""
    if np.array_equal(grid.lon, population.lon) and np.array_equal(grid.lat, population.lat):
        return population.genomes
    nearest: Indices = np.asarray(scipy.spatial.KDTree(_points(grid)).query(_points(population))[1])
    turn = np.median(abs((grid.angle.flat[nearest] - population.angle.ravel() + 180) % 360 - 180))
    if turn > _MOST_TURNED:
        raise ParameterError(
            f"The grid is turned {turn:.0f} degrees from the one that the population evolved "
            "on, so its moves would lead elsewhere. Use a grid with the same orientation."
        )
    genomes = population.genomes.copy()
    row, column = genomes[:, [genome.ROW, genome.COLUMN]].astype(np.intp).T
    row, column = np.divmod(nearest.reshape(population.lon.shape)[row, column], grid.shape[1])
    genomes[:, genome.ROW], genomes[:, genome.COLUMN] = row + 0.5, column + 0.5
    return genomes


def _points(places: Grid | EvolvedPopulation) -> Array:
    """Cell centres on the unit sphere, (cell, 3)."""
    lon, lat = np.radians(places.lon.ravel()), np.radians(places.lat.ravel())
    return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=1)
