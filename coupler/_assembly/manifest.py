"""A model as plain values: what results record, and what a saved state is checked against."""

import hashlib
from collections.abc import Mapping
from datetime import date
from pathlib import PurePath
from typing import TYPE_CHECKING, Any

import attrs
import numpy as np

from mallotus.coupler._assembly.assembly import UPWIND, Assembly
from mallotus.coupler._assembly.graph import coupling_graph
from mallotus.coupler._basics import clock
from mallotus.coupler._basics.grid import Grid
from mallotus.coupler._declarations import ports
from mallotus.coupler._declarations.contract import Contract, contract_of, default_of, public_module

if TYPE_CHECKING:
    import networkx as nx

_LONGEST_ARRAY = 10_000  # larger ones are recorded by their digest


def manifest(assembly: Assembly) -> dict[str, Any]:
    """The grid, the step, every role with its parameters, and the coupling graph."""
    import networkx as nx  # slow to import

    reasons = assembly.reasons
    return {
        "name": assembly.name,
        "grid": {"summary": repr(assembly.grid), "fingerprint": fingerprint(assembly.grid)},
        "step": clock.format_duration(assembly.step),
        "year_starts": str(assembly.year_starts),
        "lagged": sorted(assembly.lagged),
        "transport": assembly.transport if _could_drift(assembly) else None,
        "roles": {role: _role(role, part, reasons) for role, part in assembly.components.items()},
        "graph": nx.node_link_data(coupling_graph(assembly), edges="edges"),
    }


def graph_of(saved: Mapping[str, Any]) -> "nx.MultiDiGraph[str]":
    """The coupling graph in a manifest."""
    import networkx as nx  # slow to import

    return nx.MultiDiGraph(nx.node_link_graph(saved["graph"], edges="edges"))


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
    if parameters and now["transport"] not in (None, was := transport_of(saved)):
        found.append(f"the transport was {was} and is now {now['transport']}")
    return found + role_differences(saved["roles"], now["roles"], parameters)


def transport_of(saved: Mapping[str, Any]) -> str:
    """The scheme in a manifest. The first release had only one, and did not name it."""
    return str(saved.get("transport") or UPWIND)


def _could_drift(assembly: Assembly) -> bool:
    """Whether any map is kept that a scheme could carry. Individuals move by none."""
    kept = (end.port for end in assembly.wiring.writers.values())
    return any(type(p) in (ports.Stock, ports.State) and p.variable.position for p in kept)


def role_differences(
    saved: Mapping[str, Any], now: Mapping[str, Any], parameters: bool
) -> list[str]:
    """The same for the roles alone.

    Wording is never compared. Nor is what a later release may add to a component without changing
    its state: a parameter or setting left at its default, an optional input, a stateless output.
    """
    found = []
    for role in sorted({*saved, *now}):
        old, new = saved.get(role), now.get(role)
        if old is None or new is None:
            found.append(f"the role {role!r} {'is new' if old is None else 'is gone'}")
        elif old["component"] != new["component"]:
            found.append(f"{role} was {old['component']} and is now {new['component']}")
        elif changed := _changed_ports(old, new):
            found.append(f"{role} has other ports ({', '.join(changed)})")
        elif old["layout"] != new["layout"]:
            found.append(f"{role} keeps its stocks in other classes, traits or layers")
        elif parameters:
            found += _changed_values(role, old, new)
    return found


def _changed_ports(old: Mapping[str, Any], new: Mapping[str, Any]) -> list[str]:
    gone = {port[0] for port in old["ports"] if port not in new["ports"]}
    added = {port[0] for port in new["ports"] if port not in old["ports"]}
    return sorted(gone | (added - set(new["addable"])))


def _changed_values(role: str, old: Mapping[str, Any], new: Mapping[str, Any]) -> list[str]:
    was, now = ({n: p["value"] for n, p in side["parameters"].items()} for side in (old, new))
    was = {name: p.get("formerly", p["default"]) for name, p in new["parameters"].items()} | was
    settings = {name: new["settings"][name] for name in new["unset"]} | old["settings"]
    return [
        *(
            f"{role}.{name} was {was[name]} and is now {now.get(name)}"
            for name in sorted(was)
            if was[name] != now.get(name)
        ),
        *(
            f"{role}.{name} holds other data"
            for name in sorted({*settings, *new["settings"]})
            if settings.get(name) != new["settings"].get(name)
        ),
    ]


def fingerprint(grid: Grid) -> str:
    """A short digest that differs between different grids."""
    digest = hashlib.sha256()
    for values in (grid.wet, grid.lon, grid.lat, grid.area, grid.face_length, grid.depth):
        if values is not None:
            digest.update(values.astype("<f4").tobytes())
    return digest.hexdigest()[:12]


def _role(role: str, component: Any, reasons: Mapping[str, str]) -> dict[str, Any]:
    contract = contract_of(component)
    fields = [
        f for f in attrs.fields(type(component)) if f.eq and f.name not in contract.parameters
    ]
    settings = {field.alias: plain(getattr(component, field.name)) for field in fields}
    return {
        "component": contract.name,
        "module": public_module(type(component)),
        "summary": contract.summary,
        "ports": sorted(
            [port.name, port.verb, port.variable.name, port.units] for port in contract.ports
        ),
        "addable": sorted(port.name for port in contract.ports if _is_addable(port)),
        "layout": stock_layout(contract),
        "parameters": {
            name: {
                "value": plain(getattr(component, name)),
                "default": plain(declared.default),
                **({} if declared.formerly is None else {"formerly": plain(declared.formerly)}),
                "units": declared.units,
                "about": declared.about,
                "source": declared.provenance,
                "reason": reasons.get(f"{role}.{name}", ""),
            }
            for name, declared in contract.parameters.items()
        },
        "settings": settings,
        "unset": [
            field.alias
            for field in fields
            if field.default is not attrs.NOTHING
            and settings[field.alias] == plain(default_of(field))
        ],
    }


def _is_addable(port: ports.Port) -> bool:
    """Whether a state that was saved before the port existed is still whole."""
    if isinstance(port, ports.Input):
        return port.optional
    return isinstance(port, ports.Writes | ports.Sends | ports.Shows | ports.Answers)


def stock_layout(contract: Contract) -> dict[str, list[str]]:
    """What the rows of each saved stock stand for, since a snapshot knows them only by place."""
    return {
        port.name: [
            *(f"{axis.name}:{len(axis)}" for axis in port.classes),
            *(layer.name for layer in contract.declared(ports.Carried) if layer.by is port),
            *(f"{trait.name}:{units}" for trait, units in getattr(port, "traits", {}).items()),
            *(["genomes"] if getattr(port, "genomes", False) else []),
        ]
        for port in contract.declared(ports.Stock)
    }


def plain(value: Any) -> Any:
    """A value as JSON would give it back."""
    if attrs.has(type(value)):
        fields = attrs.fields(type(value))
        return {field.alias: plain(getattr(value, field.name)) for field in fields if field.eq}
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
