"""A model as plain values: what results record, and what a saved state is checked against."""

import hashlib
from collections.abc import Mapping
from datetime import date
from pathlib import PurePath
from typing import TYPE_CHECKING, Any

import attrs
import networkx as nx
import numpy as np

from mallotus.coupler._basics import clock
from mallotus.coupler._declarations.contract import contract_of

if TYPE_CHECKING:
    from mallotus.coupler._assembly.model import Model

_LONGEST_ARRAY = 10_000  # larger ones are recorded by their digest


def manifest(model: "Model") -> dict[str, Any]:
    """The grid, the step, every role with its parameters, and the coupling graph."""
    reasons = model.reasons
    return {
        "name": model.name,
        "grid": {"summary": repr(model.grid), "fingerprint": model.grid.fingerprint},
        "step": clock.format_duration(model.step),
        "year_starts": str(model.year_starts),
        "lagged": sorted(model.lagged),
        "roles": {role: _role(model, role, reasons) for role in model.schedule},
        "graph": nx.node_link_data(model.graph, edges="edges"),
    }


def differences(saved: Mapping[str, Any], now: Mapping[str, Any], parameters: bool) -> list[str]:
    """How two manifests differ in what affects a run, in words."""
    found = [
        f"the {label} was {saved[key]} and is now {now[key]}"
        for key, label in (("step", "step"), ("year_starts", "new year"), ("lagged", "lagging"))
        if saved[key] != now[key]
    ]
    if saved["grid"]["fingerprint"] != now["grid"]["fingerprint"]:
        found.append(
            f"the grid was another ({saved['grid']['summary']}; now {now['grid']['summary']})"
        )
    for role in sorted({*saved["roles"], *now["roles"]}):
        old, new = saved["roles"].get(role), now["roles"].get(role)
        if old is None or new is None:
            found.append(f"the role {role!r} {'is new' if old is None else 'is gone'}")
        elif old["component"] != new["component"]:
            found.append(f"{role} was {old['component']} and is now {new['component']}")
        elif old["ports"] != new["ports"]:
            changed = sorted({port for port, *_ in _unshared(old["ports"], new["ports"])})
            found.append(f"{role} has other ports ({', '.join(changed)})")
        elif parameters:
            found += _changed_values(role, old, new)
    return found


def _unshared(old: list[Any], new: list[Any]) -> list[Any]:
    return [port for port in old + new if (port in old) != (port in new)]


def _changed_values(role: str, old: Mapping[str, Any], new: Mapping[str, Any]) -> list[str]:
    was, now = ({n: p["value"] for n, p in side["parameters"].items()} for side in (old, new))
    return [
        *(
            f"{role}.{name} was {was.get(name)} and is now {now.get(name)}"
            for name in sorted({*was, *now})
            if was.get(name) != now.get(name)
        ),
        *(
            f"{role}.{name} holds other data"
            for name in sorted({*old["settings"], *new["settings"]})
            if old["settings"].get(name) != new["settings"].get(name)
        ),
    ]


def _role(model: "Model", role: str, reasons: Mapping[str, str]) -> dict[str, Any]:
    component = model.components[role]
    contract = contract_of(component)
    return {
        "component": contract.name,
        "module": type(component).__module__,
        "summary": contract.summary,
        "ports": sorted(
            [port.name, port.verb, port.variable.name, port.units] for port in contract.ports
        ),
        "parameters": {
            name: {
                "value": plain(getattr(component, name)),
                "default": plain(declared.default),
                "units": declared.units,
                "about": declared.about,
                "source": declared.provenance,
                "reason": reasons.get(f"{role}.{name}", ""),
            }
            for name, declared in contract.parameters.items()
        },
        "settings": {
            field.name: plain(getattr(component, field.name))
            for field in attrs.fields(type(component))
            if field.name not in contract.parameters and field.eq
        },
    }


def plain(value: Any) -> Any:
    """A value as JSON would give it back."""
    if attrs.has(type(value)):
        fields = attrs.fields(type(value))
        return {field.name: plain(getattr(value, field.name)) for field in fields if field.eq}
    if isinstance(value, np.ndarray) and value.size > _LONGEST_ARRAY:
        return f"sha256:{hashlib.sha256(value.tobytes()).hexdigest()}"
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [plain(item) for item in value]
    if isinstance(value, PurePath | date) or (isinstance(value, float) and not np.isfinite(value)):
        return str(value)
    if value is None or isinstance(value, str | int | float):
        return value
    return getattr(value, "__qualname__", type(value).__qualname__)
