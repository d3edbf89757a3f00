"""Models and components as tables."""

from collections.abc import Iterator, Mapping
from typing import Any

from mallotus.coupler._basics import clock
from mallotus.coupler._declarations import ports
from mallotus.coupler._declarations.contract import contract_of, public_module
from mallotus.coupler._model.model import Model

_Tables = list[tuple[list[str], list[list[str]]]]


def describe(thing: Model | type) -> list[tuple[str, str, _Tables]]:
    """All that a model or a component class declares, in sections of text.

    A section is a title, a line or none, and tables, each a head and rows. A model has a section
    on its roles, then one for each.
    """
    if not isinstance(thing, Model):
        contract = contract_of(thing)
        return [
            (f"{contract.name} ({public_module(thing)})", contract.summary, _tables(thing, "", {}))
        ]
    title = f"{thing.name}, in steps of {clock.format_duration(thing.step)}"
    start = f"Starts on {clock.format_time(clock.to_time(thing.start_date))}, on {thing.grid!r}"
    roles, sections, reasons = [], [], thing.reasons
    for role, part in thing.components.items():
        contract = contract_of(part)
        roles.append([role, contract.name, contract.summary])
        sections.append((f"{role}: {contract.name}", "", _tables(part, f"{role}.", reasons)))
    return [(title, start, [(["Role", "Component", "About"], roles)]), *sections]


def _tables(component: Any, prefix: str, reasons: Mapping[str, str]) -> _Tables:
    contract = contract_of(component)
    port_rows = [
        [port.name, port.verb, port.variable.name, port.units, "; ".join(_port_notes(port))]
        for port in contract.ports
    ]
    trait_rows = [
        [
            need.trait.name,
            need.units,
            need.of.name if need.of else "those who ask",
            "-" if need.default is None else _value(need.default),
        ]
        for need in contract.traits
    ]
    prepared_rows = [
        [value.name, f"each {value.day}" if value.day else "once a run" + _saving(value)]
        for value in contract.declared(ports.Prepared)
    ]
    parameter_rows = list(_parameters(component, prefix, reasons))
    return [
        (["Port", "Does", "Variable", "Units", "About"], port_rows),
        (["Trait", "Units", "Of", "Default"], trait_rows),
        (["Yearly event", "Day"], [[event.name, str(event.day)] for event in contract.events]),
        (["Prepared value", "Worked out"], prepared_rows),
        (["Parameter", "Value", "Units", "Range", "About (source)"], parameter_rows),
    ]


def _saving(value: ports.Prepared[Any]) -> str:
    if not isinstance(value, ports.External):
        return ""
    return f", with a state that is {'saved' if value.saver else 'not saved'}"


def _port_notes(port: ports.Port) -> Iterator[str]:
    variable = port.variable
    axes = port.classes if isinstance(port, ports.Stock) else variable.axes
    by = f" by {', '.join(axis.name for axis in axes)}" if axes else ""
    yield f"{variable.description or variable.name}{by}"
    if isinstance(port, ports.Individuals):
        yield f"as super-individuals with {', '.join(port.offered)}"
        if port.genomes:
            yield "with genomes"
    if variable.position != "centre":
        yield "on cell faces" if variable.position else "for the whole sea"
    if isinstance(port, ports.Input) and port.optional:
        yield f"optional, else {port.default:g}"
    if isinstance(port, ports.Input) and port.lagged:
        yield "lagged"
    if isinstance(port, ports.Input) and port.joins:
        yield f"taken as one with {port.joins.name}"
    if isinstance(port, ports.Input) and port.shared_by:
        yield f"shared by {port.shared_by}"
    if isinstance(port, ports.Claims) and port.by:
        yield f"for each of its own {', '.join(axis.name for axis in port.by)} classes"


def _parameters(component: Any, prefix: str, reasons: Mapping[str, str]) -> Iterator[list[str]]:
    for name, declared in contract_of(component).parameters.items():
        value = declared.default if isinstance(component, type) else getattr(component, name)
        source = reasons.get(prefix + name, declared.provenance)
        if value != declared.default:  # the source speaks for the default alone
            source = f"{source}; changed from {_value(declared.default)}, {declared.provenance}"
        bounds = "true or false" if isinstance(value, bool) else declared.range
        about = f"{declared.about} ({source})".strip()
        yield [prefix + name, _value(value), declared.units, bounds, about]


def _value(value: float | tuple[float, ...]) -> str:
    if isinstance(value, tuple):
        return ", ".join(map(_value, value))
    return str(value).lower() if isinstance(value, bool) else f"{value:g}"
