"""Any BMI model as a component."""

import hashlib
import json
import os
import re
import weakref
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from mallotus.coupler._basics import clock, units as unit_rules
from mallotus.coupler._basics.errors import DataError, ParameterError, UnitError, suggest
from mallotus.coupler._declarations import ports
from mallotus.coupler._declarations.contract import component
from mallotus.coupler._declarations.variables import Axis, Trait, Variable
from mallotus.coupler._stepping.snapshot import Snapshot
from mallotus.coupler._stepping.step import Step
from mallotus.coupler.arrays import Array
from mallotus.coupler.bmi._interface import ModelBmi

_Names = Mapping[str, Variable | str] | Iterable[str]
_NONE = ("", "-", "none", "None", "dimensionless")
_ROUNDING = 1e-6  # of a step


def from_bmi(
    make: Callable[[], Any],
    config: str | os.PathLike[str] | None = None,
    *,
    inputs: _Names | None = None,
    outputs: _Names | None = None,
    units: Mapping[str, str] | None = None,
    state: Iterable[str] | None = None,
) -> Any:
    """A component that runs a BMI model, with ports, shapes and units as the model tells them.

    Args:
        make: The model's class, or any function that returns a new one.
        config: The file for its `initialize`.
        inputs: The BMI names to feed, or a mapping from them to variables or their names. By
            default, all inputs that are not also outputs.
        outputs: The same for what it gives; by default, all.
        units: By BMI name, or `"time"`, for those that the model states wrongly or not at all.
        state: The BMI names that hold its whole state, if it does not look at its own clock.
            Without them a run cannot be resumed, unless the model is a `ModelBmi`.
    """
    file = None if config is None else str(Path(config).resolve())
    if file is not None and not Path(file).is_file():
        raise DataError(f"The file {config} does not exist. Check the path.")
    guest = _Guest(make, file)
    bmi, stated = guest.bmi, dict(units or {})
    takes, gives = tuple(bmi.get_input_var_names()), tuple(bmi.get_output_var_names())
    taken = _chosen([n for n in takes if n not in gives] if inputs is None else inputs, takes)
    given = _chosen(gives if outputs is None else outputs, gives)
    kept = None if state is None else tuple(_chosen(state, (*takes, *gives)))
    shapes = {name: _shape(bmi, name) for name in (*takes, *gives)}
    maps = Counter(shape[-2:] for shape in shapes.values() if len(shape) > 1)
    # The commonest shape is that of the map. Staggered grids are the larger ones.
    space = max(maps, key=lambda shape: (maps[shape], -np.prod(shape)), default=None)

    def port(kind: Callable[[Variable, str], Any], name: str, bound: Variable | str) -> Any:
        its = _units(name, stated.get(name) or bmi.get_var_units(name))
        return kind(_variable(bound, its, shapes[name], space), its)

    reads = {name: port(ports.reads, name, bound) for name, bound in taken.items()}
    states = {name: port(ports.state, name, bound) for name, bound in given.items()}
    time_units = _units("time", stated.get("time") or bmi.get_time_units())
    if not unit_rules.convertible(time_units, "s"):
        raise UnitError(f"The model's time is in {time_units!r}. Give units={{'time': ...}}.")
    arguments = make, file, taken, given, stated, kept
    cls = _class_for(reads, states, unit_rules.conversion(time_units, "s").scale, arguments)
    digest = hashlib.sha256(Path(file).read_bytes()).hexdigest()[:12] if file else ""
    return cls(model=str(bmi.get_component_name()), config=digest)


def _again(make: Any, file: Any, inputs: Any, outputs: Any, units: Any, state: Any) -> Any:
    return from_bmi(make, file, inputs=inputs, outputs=outputs, units=units, state=state)


class _Guest:
    """An initialised model, which is finalised when its run is dropped."""

    def __init__(self, make: Callable[[], Any], file: str | None) -> None:
        self.bmi = make()
        self.bmi.initialize(file)
        weakref.finalize(self, self.bmi.finalize)

    def get(self, name: str) -> Array:
        bmi = self.bmi
        values = np.empty(_size(bmi, name), dtype=bmi.get_var_type(name))
        bmi.get_value(name, values)
        return values

    def set(self, name: str, values: Array) -> None:
        self.bmi.set_value(name, np.array(values, dtype=self.bmi.get_var_type(name)).ravel())

    def advance(self, duration: float) -> float:
        """Take its own steps, then what is left of one; return by how much it missed."""
        bmi, end = self.bmi, self.bmi.get_current_time() + duration
        while 0 < (step := bmi.get_time_step()) <= end - bmi.get_current_time() + _ROUNDING * step:
            before = bmi.get_current_time()
            bmi.update()
            if not bmi.get_current_time() > before:
                return float(before - end)
        if end - bmi.get_current_time() > _ROUNDING * duration:
            bmi.update_until(end)
        return float(bmi.get_current_time() - end)


def _class_for(
    reads: Mapping[str, Any], states: Mapping[str, Any], seconds: float, arguments: tuple[Any, ...]
) -> Any:
    make, file, *_, kept = arguments

    class Outside:
        guest = ports.external(lambda self, now: _Guest(make, file))

        def start(self, now: Step) -> None:
            bmi = now[self.guest].bmi
            for name, port in (*reads.items(), *states.items()):
                if _size(bmi, name) != np.prod(shape := port.variable.shape(now.grid)) or (
                    len(own := _shape(bmi, name)) > 1 and port.variable.position and own != shape
                ):
                    raise DataError(
                        f"The BMI variable {name!r} is shaped {_shape(bmi, name)}, and "
                        f"{port.variable.name!r} {shape}. Give the two models the same grid."
                    )
            self.show(now)

        def step(self, now: Step) -> None:
            guest = now[self.guest]
            for name in reads:
                guest.set(name, now[getattr(self, f"in_{_plain(name)}")])
            duration = now.days * clock.DAY / seconds
            if abs(missed := guest.advance(duration)) > _ROUNDING * duration:
                raise DataError(
                    f"The BMI model misses the end of a step by {missed * seconds:g} s. Make the "
                    "step a multiple of its own, and keep within its end time."
                )
            self.show(now)

        def show(self, now: Step) -> None:
            for name in states:
                port = getattr(self, f"out_{_plain(name)}")
                value = now[self.guest].get(name).reshape(port.variable.shape(now.grid))
                is_map = port.variable.position == "centre"
                now[port] = (
                    np.where(now.grid.wet | np.isfinite(value), value, 0) if is_map else value
                )

        def __reduce__(self) -> tuple[Any, ...]:
            return _again, arguments

    if kept is not None:
        Outside.guest.saves(lambda _, guest: {_plain(name): guest.get(name) for name in kept})
        Outside.guest.restores(
            lambda _, guest, saved: [guest.set(n, saved[_plain(n)]) for n in kept]
        )
    elif isinstance(getattr(make, "func", make), type) and issubclass(
        getattr(make, "func", make), ModelBmi
    ):
        Outside.guest.saves(_save_ours)
        Outside.guest.restores(_restore_ours)
    members = {f"in_{_plain(name)}": port for name, port in reads.items()}
    members |= {f"out_{_plain(name)}": port for name, port in states.items()}
    members |= {
        "__doc__": "An outside model, run through its Basic Model Interface.",
        "__qualname__": "from_bmi.<locals>.FromBmi",
        "__annotations__": {"model": str, "config": str},
        "model": attrs.field(),
        "config": attrs.field(repr=False),
    }
    return component(type("FromBmi", (Outside,), members))


def _save_ours(_: object, guest: _Guest) -> dict[str, Any]:
    snapshot = guest.bmi.simulation.save()
    facts = np.frombuffer(json.dumps(snapshot.facts).encode(), np.uint8)
    return {"facts": facts, **snapshot.arrays}


def _restore_ours(_: object, guest: _Guest, saved: dict[str, Any]) -> None:
    facts = json.loads(saved.pop("facts").tobytes())
    guest.bmi.simulation.restore(Snapshot(facts, saved))


def _chosen(names: _Names, known: tuple[str, ...]) -> dict[str, Variable | str]:
    listed = [names] if isinstance(names, str) else list(names)
    for name in (name for name in listed if name not in known):
        raise ParameterError(f"The BMI model offers no {name!r} there. {suggest(name, known)}")
    return dict(names) if isinstance(names, Mapping) else {name: _plain(name) for name in listed}


def _plain(name: str) -> str:
    return re.sub(r"\W", "_", name, flags=re.ASCII)


def _size(bmi: Any, name: str) -> int:
    return int(bmi.get_var_nbytes(name) // np.dtype(bmi.get_var_type(name)).itemsize)


def _shape(bmi: Any, name: str) -> tuple[int, ...]:
    """That of its grid, if that is regular and it has a value at each node; else a row."""
    size = _size(bmi, name)
    grid = bmi.get_var_grid(name) if bmi.get_var_location(name) == "node" else None
    if grid is not None and re.search("rectilinear|^structured", bmi.get_grid_type(grid)):
        shape = np.zeros(bmi.get_grid_rank(grid), dtype=np.int32)
        bmi.get_grid_shape(grid, shape)
        if shape.prod() == size:
            return tuple(shape.tolist())
    return (size,) if size > 1 else ()


def _units(name: str, stated: str | None) -> str:
    try:
        return "1" if (stated or "") in _NONE else unit_rules.check(str(stated))
    except UnitError as error:
        raise UnitError(f"For {name!r} in the BMI model, pass units=. {error}") from None


def _variable(
    bound: Variable | str, units: str, shape: tuple[int, ...], space: tuple[int, ...] | None
) -> Variable:
    if isinstance(bound, Variable):
        return bound
    is_map = shape[-2:] == space
    axes = tuple(
        Axis(Trait(f"{bound}_index{n}", "1"), range(count))
        for n, count in enumerate(shape[:-2] if is_map else shape)
    )
    return Variable(bound, units, axes=axes, position="centre" if is_map else None)
