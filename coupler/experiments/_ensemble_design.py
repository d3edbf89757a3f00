"""Which members an ensemble has: every combination of listed values, sampled ranges and seeds."""

import itertools
import math
from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import Any

import attrs
import numpy as np
import xarray as xr

from mallotus.coupler import Model, ParameterError
from mallotus.coupler._basics.udunits import for_udunits
from mallotus.coupler._declarations.parameters import Parameter
from mallotus.coupler.experiments._journal import COMPONENTS
from mallotus.coupler.experiments._ranges import Between, Range, declaration, read_range

_MOST_MEMBERS = 1_000_000


@attrs.frozen
class Member:
    """One run: the number of its assembly, its parameters in their declared units, its seed."""

    assembly: int
    values: Mapping[str, Any]
    seed: int


class Design:
    """The members of an ensemble, each checked; see `ensemble` for the arguments."""

    def __init__(
        self,
        model: Model,
        vary: Mapping[str, Any],
        samples: int | None,
        seeds: int | Iterable[int] | None,
        seed: int,
    ) -> None:
        if not vary and seeds is None:
            raise ParameterError(
                "An ensemble needs something to vary. Give --vary ROLE.PARAMETER=A,B or --seeds N."
            )
        roles = {name: _listed(name, given) for name, given in vary.items() if "." not in name}
        self.assemblies = [
            model.swap(**dict(zip(roles, chosen, strict=True)))
            for chosen in itertools.product(*roles.values())
        ]
        self._roles = list(roles)
        self._fillers = list(itertools.product(*map(_labels, roles.values())))
        self._declared = {name: self._declaration(name) for name in vary if name not in roles}
        ranges = [self._range(name, vary[name]) for name in self._declared if _is_range(vary[name])]
        lists = {
            name: [declared.accept(value, name) for value in _listed(name, vary[name])]
            for name, declared in self._declared.items()
            if not _is_range(vary[name])
        }
        keys = _seeds(seeds, seed)
        points = self._sample(ranges, samples, seed)
        count = math.prod(map(len, (self.assemblies, *lists.values(), points, keys)))
        if count > _MOST_MEMBERS:
            raise ParameterError(
                f"That makes {count:,} members. List fewer values, or sample ranges instead."
            )
        settings = [
            dict(zip(lists, values, strict=True)) | point
            for values in itertools.product(*lists.values())
            for point in points
        ]
        for assembly, values in itertools.product(self.assemblies, settings):
            assembly.set(values)  # a component may refuse a combination
        self.members = [
            Member(*chosen)
            for chosen in itertools.product(range(len(self.assemblies)), settings, keys)
        ]

    def coordinates(self) -> xr.Dataset:
        """A coordinate along `member` for each thing varied, and for the seed."""
        members = self.members
        columns: dict[str, tuple[list[Any], dict[str, str]]] = {}
        for n, role in enumerate(self._roles):
            labels = [self._fillers[member.assembly][n] for member in members]
            columns[f"{role}_component"] = labels, {"long_name": f"component in the role {role}"}
        for name, declared in self._declared.items():
            values = [member.values[name] for member in members]
            if isinstance(declared.default, bool | tuple):
                values = [str(value).lower() for value in values]
            about = {"long_name": declared.about or name, "units": for_udunits(declared.units)}
            columns[name] = values, about
        columns["seed"] = [member.seed for member in members], {"long_name": "random seed"}
        numbers = np.arange(len(members), dtype=np.int32)
        return xr.Dataset(
            coords={
                "member": ("member", numbers, {"standard_name": "realization", "units": "1"}),
                **{
                    name: ("member", values, about | {"kind": "varied"})
                    for name, (values, about) in columns.items()
                },
            }
        )

    def describe(self) -> dict[str, Any]:
        """What tells this design from another, as JSON values."""
        return {
            "list of members": [[m.assembly, m.values, m.seed] for m in self.members],
            COMPONENTS: [
                {role: filler for role, filler in model.manifest["roles"].items() if role in roles}
                for model in self.assemblies
                if (roles := self._roles)
            ],
        }

    def _declaration(self, name: str) -> Parameter:
        role = name.partition(".")[0]
        found = []
        for assembly, labels in zip(self.assemblies, self._fillers, strict=True):
            if name not in assembly.parameters and role in self._roles:
                raise ParameterError(
                    f"{name} cannot be varied while {role} is {labels[self._roles.index(role)]}, "
                    "which has no such parameter. Run an ensemble for each component."
                )
            found.append(declaration(assembly, name))
        if len(units := sorted({declared.units for declared in found})) > 1:
            raise ParameterError(
                f"The components for {role} declare {name} in {' and '.join(map(repr, units))}. "
                "Run an ensemble for each component."
            )
        return found[0]

    def _sample(
        self, ranges: list[Range], samples: int | None, seed: int
    ) -> list[dict[str, float]]:
        if not ranges and samples is None:
            return [{}]
        if not ranges:
            raise ParameterError(
                "There is no range to take samples from. Give one, as in --vary "
                "ROLE.PARAMETER=LOW:HIGH or Between(low, high), or leave --samples out."
            )
        if not isinstance(samples, Integral) or not 1 <= samples <= _MOST_MEMBERS:
            raise ParameterError(
                f"{ranges[0].name} has a range. Say how many points to take from it, as in "
                f"--samples 20{'' if samples is None else f', not {samples!r}'}."
            )
        from scipy.stats import qmc  # slow to import

        unit = qmc.LatinHypercube(len(ranges), seed=seed).random(samples)
        return [{s.name: s.at(x) for s, x in zip(ranges, row, strict=True)} for row in unit]

    def _range(self, name: str, given: Between | str) -> Range:
        declared = self._declared[name]
        if isinstance(declared.default, bool | tuple):
            raise ParameterError(f"{name} is not one number, so it has no range. List its values.")
        ends = read_range(declared, name, given)
        return Range(name, None, declared.units, *ends, declared.default)


def _is_range(given: object) -> bool:
    return isinstance(given, Between) or (isinstance(given, str) and ":" in given)


def _listed(name: str, given: Any) -> list[Any]:
    listable = np.iterable(given) and not isinstance(given, str | Mapping | set | frozenset)
    if not listable or not (values := list(given)):
        what = "values, or Between(low, high)" if "." in name else "components"
        raise ParameterError(f"Cannot vary {name} over {given!r}. Give a list of {what}.")
    if "." not in name and any(isinstance(value, str | int | float) for value in values):
        raise ParameterError(
            f"{name!r} names a role, which takes components. For a parameter write role.parameter."
        )
    return values


def _labels(components: list[Any]) -> list[str]:
    names = ["none" if part is None else type(part).__name__ for part in components]
    return [name if names.count(name) == 1 else f"{name} ({n})" for n, name in enumerate(names, 1)]


def _seeds(seeds: Any, first: Any) -> list[int]:
    keys = [first] if seeds is None else seeds
    if isinstance(seeds, Integral) and isinstance(first, Integral):
        keys = range(int(first), int(first) + min(int(seeds), _MOST_MEMBERS + 1))
    keys = list(keys) if np.iterable(keys) else []
    if not keys or not all(
        isinstance(key, int | np.integer) and 0 <= key < 2**63 for key in [first, *keys]
    ):
        raise ParameterError(
            f"Cannot use seeds={seeds!r} with seed={first!r}. Give how many seeds, or a list; "
            "a seed is a whole number from 0."
        )
    return [int(key) for key in keys]
