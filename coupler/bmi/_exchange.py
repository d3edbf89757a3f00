"""Flat arrays in and out of a simulation, and the pointers that follow it."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mallotus.coupler._basics.errors import ParameterError, suggest
from mallotus.coupler._declarations import ports
from mallotus.coupler._declarations.contract import contract_of
from mallotus.coupler._model.simulation import Simulation
from mallotus.coupler.arrays import Array, read_only
from mallotus.coupler.bmi._layout import Part, parts_by_name


class Exchange:
    """A simulation's variables under their BMI names."""

    def __init__(self, simulation: Simulation) -> None:
        self.simulation = simulation
        self.parts = parts_by_name(simulation.variables.values(), simulation.model.grid)
        self.grids = list(dict.fromkeys(part.coordinates for part in self.parts.values()))
        outputs = {
            port.variable.name: port
            for component in simulation.model.components.values()
            for port in contract_of(component).outputs
        }
        owners = {name: outputs.get(part.variable.name) for name, part in self.parts.items()}
        settable = ports.State | ports.Stock | ports.Carried | None
        self.inputs = tuple(name for name, port in owners.items() if isinstance(port, settable))
        self.outputs = tuple(name for name, port in owners.items() if port is not None)
        self._pointers: dict[str, tuple[Array, Array]] = {}  # as handed out, and as last filled

    def part(self, name: str) -> Part:
        """What a name stands for."""
        if name not in self.parts:
            split = [key for key, part in self.parts.items() if part.variable.name == name]
            hint = f"It comes in parts: {', '.join(split)}." if split else suggest(name, self.parts)
            raise ParameterError(f"There is no BMI variable {name!r}. {hint}")
        return self.parts[name]

    def get(self, name: str) -> Array:
        """A copy of the present values."""
        self.take_in()
        return self._read(name)

    def set(self, name: str, values: ArrayLike, indices: Any = slice(None)) -> None:
        """Change an input, or some of its values."""
        new = self.get(name)
        if name not in self.inputs:
            raise ParameterError(
                f"{name!r} is not an input: the model works it out. To give it from outside, "
                f'add driven = ["{self.parts[name].variable.name}"] to the BMI settings.'
            )
        if np.size(values) != new[indices].size:
            raise ParameterError(
                f"Setting {name!r} takes {new[indices].size} values; got {np.size(values)}."
            )
        new[indices] = np.ma.filled(np.ma.asarray(values, dtype=float), np.nan).ravel()
        self._write(name, new)
        self.refresh()

    def pointer(self, name: str) -> Array:
        """An array that stays current. Only an input's can be written to."""
        values = self.get(name)
        shared, _ = self._pointers.setdefault(name, (values, values.copy()))
        return shared if name in self.inputs else read_only(shared.view())

    def take_in(self) -> None:
        """Pass on what has been written through pointers."""
        written = {
            name: shared.copy()
            for name, (shared, filled) in self._pointers.items()
            if not np.array_equal(shared, filled, equal_nan=True)
        }
        for name, values in written.items():
            self._write(name, values)
            self._pointers[name][1][...] = values
        if written:
            self.refresh()

    def refresh(self) -> None:
        """Bring the pointers up to date."""
        for name, (shared, filled) in self._pointers.items():
            shared[...] = filled[...] = self._read(name)

    def _read(self, name: str) -> Array:
        part = self.part(name)
        return part.of(self.simulation.get(part.variable.name)).flatten()

    def _write(self, name: str, values: Array) -> None:
        part = self.parts[name]
        whole = self.simulation.get(part.variable.name)
        view = part.of(whole)
        view[...] = values.reshape(view.shape)
        if part.variable.position == "face":  # ocean models leave the faces of land undefined
            whole[np.isnan(whole) & (self.simulation.model.grid.face_length == 0)] = 0
        self.simulation.set(part.variable.name, whole)
