"""The calls of BMI 2.0. What each one means is documented in bmipy."""

import math
import os
from pathlib import Path
from typing import Any, NoReturn

import numpy as np
from bmipy import Bmi
from numpy.typing import ArrayLike, NDArray

from mallotus.coupler._basics import clock
from mallotus.coupler._basics.errors import ParameterError
from mallotus.coupler._basics.udunits import for_udunits
from mallotus.coupler._model.model import Model
from mallotus.coupler._model.simulation import Simulation
from mallotus.coupler._readers.settings import read_toml
from mallotus.coupler._runs.plan import Plan
from mallotus.coupler.bmi._config import configured
from mallotus.coupler.bmi._exchange import Exchange
from mallotus.coupler.bmi._layout import Coordinates

_Buffer = NDArray[Any]
_TYPE = np.dtype(np.float64)


class ModelBmi(Bmi):
    """A model behind the Basic Model Interface. Time is in seconds from the start.

    Args:
        model: A model, or the name of a coupling or a script, unless the file names one.
        **settings: Any other keys of the configuration file, which wins over them.
    """

    def __init__(self, model: Model | str | None = None, **settings: Any) -> None:
        self._settings = settings if model is None else {"model": model, **settings}
        self._running: Exchange | None = None
        self._start = self._end = 0

    @property
    def simulation(self) -> Simulation:
        """The stepping object behind it, to look at its date, grid and budgets."""
        return self._exchange.simulation

    # Control

    def initialize(self, config_file: str | os.PathLike[str] | None = None) -> None:
        settings, folder = self._settings, Path()
        if config_file:
            settings = settings | read_toml(Path(config_file), "BMI settings")
            folder = Path(config_file).parent
        model, seed = configured(settings, folder), settings.get("seed", 0)
        years = settings.get("years", None if "days" in settings else 1)
        plan = Plan.of(model.start_date, years, settings.get("days"), seed, None)
        self._running = Exchange(
            model.start(
                until=clock.to_date(plan.end), seed=seed, threads=settings.get("threads", 1)
            )
        )
        self._start, self._end = plan.start, plan.end

    def update(self) -> None:
        if self.simulation.time >= self._end:
            raise self._past_the_end()
        self._step(self._end)

    def update_until(self, time: float) -> None:
        now = self.get_current_time()
        if not math.isfinite(time) or round(time) < now:
            raise ParameterError(f"Cannot update until {time} s. Give a time from {now:.0f} s on.")
        target = self._start + round(time)
        if target > self._end:
            raise self._past_the_end()
        while self.simulation.time < target:
            self._step(target)

    def finalize(self) -> None:
        self._running = None

    # The model and its variables

    def get_component_name(self) -> str:
        return f"Mallotus {self._running.simulation.model.name}" if self._running else "Mallotus"

    def get_input_item_count(self) -> int:
        return len(self._exchange.inputs)

    def get_output_item_count(self) -> int:
        return len(self._exchange.outputs)

    def get_input_var_names(self) -> tuple[str, ...]:  # type: ignore[override]  # bmipy: one name
        return self._exchange.inputs

    def get_output_var_names(self) -> tuple[str, ...]:  # type: ignore[override]
        return self._exchange.outputs

    def get_var_grid(self, name: str) -> int:
        return self._exchange.grids.index(self._exchange.part(name).coordinates)

    def get_var_type(self, name: str) -> str:
        self._exchange.part(name)
        return _TYPE.name

    def get_var_units(self, name: str) -> str:
        return for_udunits(self._exchange.part(name).variable.units)

    def get_var_itemsize(self, name: str) -> int:
        return np.dtype(self.get_var_type(name)).itemsize

    def get_var_nbytes(self, name: str) -> int:
        return self._exchange.part(name).size * _TYPE.itemsize

    def get_var_location(self, name: str) -> str:
        self._exchange.part(name)
        return "node"

    # Time

    def get_current_time(self) -> float:
        return float(self.simulation.time - self._start)

    def get_start_time(self) -> float:
        return 0.0

    def get_end_time(self) -> float:
        return self.get_current_time() + (self._end - self.simulation.time)

    def get_time_units(self) -> str:
        return "s"

    def get_time_step(self) -> float:
        return float(self.simulation.model.step)

    # Values

    def get_value(self, name: str, dest: _Buffer) -> _Buffer:
        return _fill(dest, self._exchange.get(name), repr(name))

    def get_value_ptr(self, name: str) -> _Buffer:
        return self._exchange.pointer(name)

    def get_value_at_indices(self, name: str, dest: _Buffer, inds: _Buffer) -> _Buffer:
        return _fill(dest, self._exchange.get(name)[self._indices(name, inds)], repr(name))

    def set_value(self, name: str, src: _Buffer) -> None:
        self._exchange.set(name, src)

    def set_value_at_indices(self, name: str, inds: _Buffer, src: _Buffer) -> None:
        self._exchange.set(name, src, self._indices(name, inds))

    # Grids

    def get_grid_rank(self, grid: int) -> int:
        return len(self._coordinates(grid))

    def get_grid_size(self, grid: int) -> int:
        return math.prod(map(len, self._coordinates(grid)))

    def get_grid_node_count(self, grid: int) -> int:
        return self.get_grid_size(grid)

    def get_grid_type(self, grid: int) -> str:
        return "rectilinear" if self._coordinates(grid) else "scalar"

    def get_grid_shape(self, grid: int, shape: _Buffer) -> _Buffer:
        return _fill(shape, [len(along) for along in self._coordinates(grid)], "the shape")

    def get_grid_x(self, grid: int, x: _Buffer) -> _Buffer:
        return self._along(grid, "x", x)

    def get_grid_y(self, grid: int, y: _Buffer) -> _Buffer:
        return self._along(grid, "y", y)

    def get_grid_z(self, grid: int, z: _Buffer) -> _Buffer:
        return self._along(grid, "z", z)

    def _for_other_grids(self, grid: int, *_: Any, **__: Any) -> NoReturn:
        """Not for our grids, which are neither uniform nor unstructured."""
        raise NotImplementedError(
            f"Grid {grid} is {self.get_grid_type(grid)}, and that call is for uniform or "
            "unstructured grids. Use get_grid_shape and get_grid_x, _y and _z."
        )

    get_grid_spacing = get_grid_origin = _for_other_grids
    get_grid_edge_count = get_grid_edge_nodes = _for_other_grids
    get_grid_face_count = get_grid_face_edges = get_grid_face_nodes = _for_other_grids
    get_grid_nodes_per_face = _for_other_grids

    # What the calls share

    @property
    def _exchange(self) -> Exchange:
        if self._running is None:
            raise ParameterError("The model is not running. Call initialize first.")
        return self._running

    def _step(self, latest: int) -> None:
        self._exchange.take_in()
        self.simulation.step(latest - self.simulation.time)
        self._exchange.refresh()

    def _past_the_end(self) -> ParameterError:
        return ParameterError(
            f"The run ends at {self.get_end_time():.0f} s, on {clock.format_time(self._end)}. "
            "Give more years or days in the BMI settings."
        )

    def _indices(self, name: str, inds: ArrayLike) -> NDArray[np.intp]:
        indices, size = np.ravel(inds), self._exchange.part(name).size
        whole = indices.dtype.kind in "iu"
        if indices.size and not (whole and indices.min() >= 0 and indices.max() < size):
            raise ParameterError(f"Indices into {name!r} are whole numbers from 0 to {size - 1}.")
        return indices.astype(np.intp)

    def _coordinates(self, grid: int) -> Coordinates:
        grids = self._exchange.grids
        if not 0 <= grid < len(grids):
            raise ParameterError(f"There is no grid {grid}. Ask get_var_grid for a variable's.")
        return grids[grid]

    def _along(self, grid: int, direction: str, dest: _Buffer) -> _Buffer:
        directions = dict(zip("xyz", reversed(self._coordinates(grid)), strict=False))
        if direction not in directions:
            raise ParameterError(f"Grid {grid} has rank {len(directions)}, and so no {direction}.")
        return _fill(dest, directions[direction], direction)


def _fill(dest: _Buffer, values: ArrayLike, what: str) -> _Buffer:
    source = np.asarray(values)
    if dest.size != source.size or (
        source.size and not np.can_cast(source, dest.dtype, "same_kind")
    ):
        raise ParameterError(
            f"The array for {what} must hold {source.size} values of {source.dtype}; "
            f"it holds {dest.size} of {dest.dtype}."
        )
    dest[...] = source.reshape(dest.shape)
    return dest
