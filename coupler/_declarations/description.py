"""A component as tables, for the terminal, the manual and notebooks."""

from collections.abc import Iterator, Mapping
from typing import Any

from mallotus.coupler._declarations import ports
from mallotus.coupler._pages.views import Table, view


def component_view(component: Any) -> str:
    """What a notebook shows of a component."""
    contract = component.__contract__
    return view(contract.name, contract.summary, tables(component, "", {}))


def tables(component: Any, prefix: str, reasons: Mapping[str, str]) -> list[Table]:
    """All that a component or its class declares. `reasons` are by `prefix` and parameter."""
    contract = component.__contract__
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
    file_rows = [
        [prefix + name, about, _file(getattr(component, name, None))]
        for name, about in contract.files.items()
    ]
    parameter_rows = list(_parameters(component, prefix, reasons))
    return [
        (["Port", "Does", "Variable", "Units", "About"], port_rows),
        (["Trait", "Units", "Of", "Default"], trait_rows),
        (["Yearly event", "Day"], [[event.name, str(event.day)] for event in contract.events]),
        (["Prepared value", "Worked out"], prepared_rows),
        (["File", "Holds", "Given"], file_rows),
        (["Parameter", "Value", "Units", "Range", "About (source)"], parameter_rows),
    ]


def _file(content: object) -> str:
    if content is None or isinstance(content, str):
        return content or "-"
    return str(getattr(content, "source", "yes"))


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
    for name, declared in component.__contract__.parameters.items():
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
