"""The checks on a component that need no run."""

import math
import pickle
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import attrs

from mallotus.coupler._assembly.manifest import plain
from mallotus.coupler._declarations.contract import contract_of

_PACE = ("every", "longest_step")


def declaration_faults(tested: Any) -> Iterator[str]:
    """What its docstring, parameters and other fields lack."""
    cls, contract = type(tested), contract_of(tested)
    if not contract.summary:
        yield "It has no docstring. Say in a line what it models."
    if not contract.outputs and not hasattr(tested, "claim"):
        yield "It gives and claims nothing. Declare an output, such as stock(...) or writes(...)."
    for name, declared in contract.parameters.items():
        if not declared.units.strip():
            yield f"The parameter {name!r} has no units. Write '1' if it is a pure number."
        if declared.bounds == (-math.inf, math.inf):
            yield f"The parameter {name!r} has no bounds. Give bounds=(lowest, highest)."
        if not declared.provenance.strip():
            yield f"The parameter {name!r} names no source. Cite one, or mark it assumed=True."

    names = {*dir(cls), *(field.name for field in attrs.fields(cls))} - contract.parameters.keys()
    for name in sorted(names):
        derived = isinstance(getattr(cls, name, None), property | cached_property)
        if derived or name.startswith("_") or name in _PACE:
            continue
        value = getattr(tested, name)
        if _is_numeric(value):
            yield (
                f"{name!r} is a bare number, with no units, bounds or source. Declare it as "
                f"{name}: float = parameter(...)."
            )
        elif isinstance(value, list | dict | set):
            yield (
                f"{name!r} is a {type(value).__name__}, which a run could change. Make it a tuple, "
                "or keep what changes in state(...)."
            )


def pickling_faults(tested: Any) -> Iterator[str]:
    """Whether it can be sent to a worker. A class made inside a function cannot be named there."""
    if "<locals>" in type(tested).__qualname__:
        return
    try:
        copy = pickle.loads(pickle.dumps(tested))
    except Exception as error:
        yield f"It cannot be pickled, as ensembles need: {error}. Hold no lambdas or open files."
    else:
        if content(copy) != content(tested):
            yield "It is not the same after pickling. Mend its __reduce__ or __getstate__."


def content(tested: Any) -> dict[str, Any]:
    """All that an instance holds, as plain values, cached properties apart."""
    return {
        name: plain(value)
        for name, value in vars(tested).items()
        if not isinstance(getattr(type(tested), name, None), cached_property)
    }


def _is_numeric(value: object) -> bool:
    items = value if isinstance(value, tuple) and value else (value,)
    return all(isinstance(item, int | float) for item in items)
