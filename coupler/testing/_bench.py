"""A small model round one component, built from its declarations alone."""

from collections.abc import Iterable, Mapping
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike

from mallotus.coupler._basics import units
from mallotus.coupler._basics.division import repeated, same_flow
from mallotus.coupler._basics.errors import ParameterError, suggest
from mallotus.coupler._basics.grid import Grid
from mallotus.coupler._declarations import ports
from mallotus.coupler._declarations.contract import component, contract_of
from mallotus.coupler._declarations.variables import Axis, Trait, Variable
from mallotus.coupler._model.model import Model
from mallotus.coupler._stepping.step import Step
from mallotus.coupler.arrays import Array, filled, ratio

ROLE = "component"
Inputs = Mapping[Variable | Trait, Any]


def small_sea() -> Grid:
    """7 x 8 unequal cells off Finnmark, with a southern coast and an island."""
    wet = np.ones((7, 8), dtype=bool)
    wet[0] = wet[1, :2] = wet[4, 3:5] = False
    box = Grid.box((7, 8), "42 km", wet=wet, corner=(19, 69.6), name="small sea")
    row, column = np.indices(box.shape)
    return attrs.evolve(
        box, dx=box.dx * (1.1 - 0.03 * row + 0.02 * column), dy=box.dy * (0.9 + 0.04 * row)
    )


def can_be_saved(tested: object) -> bool:
    """Whether the tested component saves each outside object that it has."""
    return all(t.saver for t in contract_of(tested).declared(ports.External))


def outputs_of(model: Model) -> list[ports.Port]:
    """What the tested component gives, and what its askers write down of its answers."""
    return [
        end.port
        for end in model.assembly.wiring.writers.values()
        if not end.role.startswith("given_") and not isinstance(end.port, ports.Answers)
    ]


class Bench:
    """Makes the stand-ins for all that a component is wired to.

    They are on `grid`: the given sea, with each cell cut into `parts` x `parts`.
    """

    def __init__(
        self, tested: object, sea: Grid, inputs: Inputs, genomes: ArrayLike | None, parts: int = 1
    ) -> None:
        self.grid = sea
        while self.grid.shape[0] < parts * sea.shape[0]:
            self.grid = attrs.evolve(self.grid).halved()  # a copy keeps its coast
        self._tested, self._contract = tested, contract_of(tested)
        self._sea, self._parts = sea, parts
        self._inputs, self._genomes = inputs, genomes
        known: list[Variable | Trait] = [port.variable for port in self._contract.inputs]
        known += [need.trait for need in self._contract.traits]
        for key in inputs:
            if key not in known:
                name = getattr(key, "name", str(key))
                raise ParameterError(
                    f"inputs= holds {name!r}, which is no Variable or Trait that "
                    f"{self._contract.name} takes. {suggest(name, {k.name for k in known})}"
                )

    def roles(self, *, optional: bool, given: bool = False) -> dict[str, Any]:
        """The component and its stand-ins, with or without those for its optional inputs.

        With `given`, those that have been given a value are there in any case.
        """
        own = {port.variable.name for port in self._contract.outputs}
        wanted: dict[str, list[ports.Input]] = {}
        for port in self._contract.inputs:
            if port.variable.name not in own:
                wanted.setdefault(port.variable.name, []).append(port)
        roles = {ROLE: self._tested}
        for name, takers in wanted.items():
            is_given = given and takers[0].variable in self._inputs
            if optional or is_given or not all(port.optional for port in takers):
                roles[f"given_{name}"] = self._giver(takers)
        for sent in self._contract.declared(ports.Sends):
            if not (sent.tally or any(p.variable == sent.variable for p in self._contract.inputs)):
                taking = ports.receives(sent.variable, sent.units)
                roles[f"taker_of_{sent.variable.name}"] = _stand_in(taking=taking)
        for rule in self._contract.declared(ports.Answers):
            if rule.genomes and self._genomes is None:
                raise ParameterError(
                    f"{self._contract.name}.{rule.name} needs genomes. Pass some with genomes=."
                )
            asker = self._asker if self._genomes is None else self._individual_asker
            roles[f"asker_of_{rule.variable.name}"] = asker(rule.variable)
        return roles

    def _giver(self, takers: list[ports.Input]) -> Any:
        variable, kinds = takers[0].variable, set(map(type, takers))
        if ports.Asks in kinds:
            given = self._inputs.get(variable, np.mean(variable.typical))
            speed = np.asarray(units.magnitude(given, variable.units))
            if speed.shape[-2:] == self._sea.shape:
                speed = repeated(speed, self._parts)
            answer = (speed, -speed / 2) if variable.vector else speed
            return _stand_in(out=ports.answers(variable, variable.units)(lambda *_: answer))
        value = self._value(variable)
        if ports.Claims in kinds:
            leads = [port.joins or port for port in takers]
            needs = [need for need in self._contract.traits if need.of in leads]
            return self._prey(variable, value, needs)
        if ports.Receives in kinds:  # the value is a day's amount
            sent = ports.sends(variable, variable.units)
            return _stand_in(out=sent, step=lambda _, now: now.send(sent, value * now.days))
        return _stand_in(out=ports.shows(variable, variable.units, constant=True)(lambda *_: value))

    def _prey(self, variable: Variable, value: Array, needs: list[ports.Needs]) -> Any:
        """A stock with the traits needed, which is topped up after every meal."""
        present = {axis.trait.name for axis in variable.axes}
        finer = self._axes(need for need in needs if need.trait.name not in present)
        prey = ports.stock(variable, variable.units, classes=(*finer, *variable.axes))
        full = value / np.prod([len(axis) for axis in finer])

        def top_up(_: object, now: Step) -> None:
            now.add(prey, np.maximum(full - now[prey], 0), flow="topped up")

        return _stand_in(out=prey, start=top_up, step=top_up)

    def _asker(self, question: Variable) -> Any:
        """A stock that asks in every step, and writes the answer down for each of its members."""
        axes = self._axes(need for need in self._contract.traits if need.of is None)
        members = ports.stock(Variable(f"{question.name}_askers", "m-2"), "m-2", classes=axes)
        asking = ports.asks(question, question.units, about=members)
        answers = {
            f"answer{part}": ports.writes(
                Variable(f"{question.name}_answer{part}", question.units, axes=axes),
                question.units,
                initial=0,
            )
            for part in (("_x", "_y") if question.vector else ("",))
        }

        def step(_: object, now: Step) -> None:
            parts = now.ask(asking) if question.vector else [now.ask(asking)]
            for port, part in zip(answers.values(), parts, strict=True):
                now[port] = part

        return _stand_in(members=members, asking=asking, step=step, **answers)

    def _individual_asker(self, question: Variable) -> Any:
        """The same, as individuals with genomes, spread over the sea and the traits' values."""
        axes = self._axes(need for need in self._contract.traits if need.of is None)
        genomes = np.atleast_2d(np.asarray(self._genomes, dtype=float))
        count, parts = len(genomes), 1 + question.vector
        askers = Variable(f"{question.name}_askers", "m-2")
        traits = {axis.trait: axis.trait.units for axis in axes}
        members = ports.individuals(askers, "m-2", traits=traits, genomes=True)
        asking = ports.asks(question, question.units, about=members)
        each = Axis(Trait("answer", "1"), range(parts * count), name=f"{question.name}_answers")
        written = Variable(f"{question.name}_answer", question.units, axes=(each,), position=None)
        answer = ports.writes(written, question.units, initial=0)

        def start(_: object, now: Step) -> None:
            fish = now.individuals(members)
            position = fish.centres(now.random.choice(np.flatnonzero(now.grid.wet), count))
            values = {axis.trait: np.resize(axis.centres, count) for axis in axes}
            fish.add(1.0, "placed", position=position, traits=values, genomes=genomes)

        def step(_: object, now: Step) -> None:
            given = now.ask(asking) if question.vector else [now.ask(asking)]
            now[answer] = np.concatenate([filled(part, (count,)) for part in given])

        return _stand_in(members=members, asking=asking, answer=answer, start=start, step=step)

    def _axes(self, needs: Iterable[ports.Needs]) -> tuple[Axis, ...]:
        """Classes along traits: as given, as the component's own ports have them, or made up."""
        seen = {a.trait: a.values for port in self._contract.ports for a in port.variable.axes}
        axes = []
        for trait in dict.fromkeys(need.trait for need in needs):
            made_up = (0, 1) if units.convertible(trait.units, "1") else (2, 8, 15)
            values = units.magnitude(self._inputs.get(trait, seen.get(trait, made_up)), trait.units)
            axes.append(Axis(trait, np.atleast_1d(values), name=f"tested_{trait.name}"))
        return tuple(axes)

    def _value(self, variable: Variable) -> Array:
        """The value given, or else the typical one, falling to half of it across the sea."""
        grid, shape = self.grid, variable.shape(self._sea)
        if variable in self._inputs:
            given = units.magnitude(self._inputs[variable], variable.units)
            try:
                return self._carried_over(variable, filled(given, shape))
            except ValueError:
                raise ParameterError(
                    f"inputs= gives {variable.name!r} shaped {np.shape(given)}. Give one number, "
                    f"or an array shaped {shape}."
                ) from None
        typical = np.asarray(variable.typical, dtype=float)
        typical = typical.reshape(typical.shape + (1,) * (len(shape) - typical.ndim))
        if variable.position is None:
            return filled(typical, shape)
        if variable.position == "face":
            return self._carried_over(variable, filled(typical * _current(self._sea), shape))
        shape = variable.shape(grid)
        row, column = (np.indices(grid.shape) + 0.5) / self._parts - 0.5
        pattern = 0.75 + 0.25 * np.cos(0.9 * row + 0.4) * np.cos(0.7 * column)
        if units.convertible(variable.units, "K"):  # half of a temperature means nothing
            return filled(typical + 4 * (pattern - 1), shape)
        return filled(typical * pattern * (grid.wet if variable.substance else 1), shape)

    def _carried_over(self, variable: Variable, value: Array) -> Array:
        """A value on the given sea, in the cells of the bench."""
        if self._parts == 1 or variable.position is None:
            return value
        if variable.position == "face":
            return same_flow(value, self._sea.face_length, self.grid.face_length)
        return repeated(value, self._parts)


def _current(grid: Grid) -> Array:
    """A flow of at most 1 from a streamfunction that is 0 on land, so it has no divergence."""
    land = np.pad(~grid.wet, 1, constant_values=grid.closed)
    ashore = land[1:, 1:] | land[:-1, 1:] | land[1:, :-1] | land[:-1, :-1]
    row, column = np.indices(ashore.shape)
    stream = np.sin(0.6 * row) * (1.5 + np.cos(0.5 * column)) * ~ashore
    flux = np.zeros(grid.face_shape)
    flux[0, :-1] = stream[1:] - stream[:-1]
    flux[1, :, :-1] = stream[:, :-1] - stream[:, 1:]
    speed = ratio(flux, grid.face_length)
    return ratio(speed, abs(speed).max())


def _stand_in(**members: object) -> Any:
    return component(type("StandIn", (), members))()
