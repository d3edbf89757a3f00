"""All that is public, as one fact a line, so that an addition only ever adds lines."""

import dis
import inspect
from functools import cache, cached_property
from importlib import import_module
from pathlib import Path

import attrs
import typer

from mallotus.cli.app import app
from mallotus.coupler import Axis, Trait, Variable
from mallotus.coupler._assembly.manifest import stock_layout
from mallotus.coupler._declarations import catalogue
from mallotus.coupler._declarations.contract import contract_of
from mallotus.coupler.bmi._config import _SETTINGS

ROOT = Path(__file__).parents[2]
RECORD = Path(__file__).with_name("surface.txt")
COMMAND = "python tests/released/record.py"
MODULES = [
    "mallotus.coupler",
    "mallotus.coupler.arrays",
    "mallotus.coupler.bmi",
    "mallotus.coupler.catalogue",
    "mallotus.coupler.experiments",
    "mallotus.coupler.graphs",
    "mallotus.coupler.io",
    "mallotus.coupler.ports",
    "mallotus.coupler.report",
    "mallotus.coupler.report.drawing",
    "mallotus.coupler.tables",
    "mallotus.coupler.testing",
    "mallotus.components",
    "mallotus.components.equations",
    "mallotus.components.variables",
    "mallotus.couplings",
    "mallotus.couplings.measures",
    "mallotus.couplings.plots",
]
# Users are handed these and never make them, so their constructors are free to change.
HANDED_OUT = {
    *("Budget", "Continuum", "Members", "Population", "Rehearsal", "Simulation", "Snapshot"),
    *("Step", "Probe", "Calibration", "Failure", "Fold", "LeastSquares"),
    *("Assessment", "Catches", "Observations", "Survey", "Temperatures", "EvolvedPopulation"),
    *("Advice", "Convergence", "Hindcast", "StationScore", "Swap"),
}
_PROTOCOLS = {"__contains__", "__enter__", "__getitem__", "__iter__", "__len__", "__setitem__"}


def offered(module_name):
    """A public module's objects by name."""
    module = import_module(module_name)
    return {name: getattr(module, name) for name in sorted(module.__all__)}


def is_class(thing):
    """Whether it is a class of ours, and no alias of a type."""
    return inspect.isclass(thing) and thing.__module__.startswith("mallotus")


def members(cls):
    """A class's methods and properties by name, and None for each plain attribute."""
    found = {}
    for base in filter(is_class, reversed(cls.__mro__)):
        if "__init__" in vars(base) and not attrs.has(base):
            steps = dis.get_instructions(base.__init__)
            found |= {step.argval: None for step in steps if step.opname == "STORE_ATTR"}
        for name, value in vars(base).items():
            is_code = inspect.isfunction(value) or isinstance(
                value, property | cached_property | classmethod | staticmethod
            )
            found[name] = getattr(cls, name) if is_code else None
    found |= dict.fromkeys(attrs.fields_dict(cls) if attrs.has(cls) else ())
    return {n: found[n] for n in sorted(found) if not n.startswith("_") or n in _PROTOCOLS}


@cache
def facts():
    """Every line, in the order of the record."""
    lines = [
        line
        for module in MODULES
        for name, thing in offered(module).items()
        for line in describe(f"{module.removeprefix('mallotus.')}.{name}", thing)
    ]
    settings = [f"BMI setting {name}" for name in _SETTINGS]
    return [*lines, *_couplings(), *settings, *_commands()]


def recorded():
    """The lines that have been promised."""
    return RECORD.read_text(encoding="utf-8").splitlines() if RECORD.exists() else []


def missing(lines, among):
    """Those of the lines that are not among the others."""
    known = set(among)
    return [line for line in lines if line not in known]


def broken_promise(lost):
    """What to tell whoever dropped or changed some lines."""
    return "\n  ".join(
        [
            "A program written against a release must keep working in every later one "
            "(docs/reference/api.md), but these are gone or changed. Put them back, and add the "
            "new beside the old:",
            *lost,
        ]
    )


def describe(name, thing):
    """The facts of one public object."""
    if catalogue.is_component(thing):
        yield from _component(name, thing)
    elif is_class(thing):
        yield from _class(name, thing)
    elif callable(thing) and inspect.isfunction(inspect.unwrap(thing)):
        yield from _signature(name, thing)
    elif isinstance(thing, Variable):
        yield (
            f"{name}: variable {thing.name} [{thing.units}] by ({', '.join(thing.dims)}) "
            f"at {thing.position}, of {thing.substance}"
        )
        yield from (f"{name}: column {c.name} [{c.units}]" for c in thing.columns)
    elif isinstance(thing, Trait):
        yield f"{name}: trait {thing.name} [{thing.units}]"
    elif isinstance(thing, Axis):
        classes = thing.labels or (f"{value:g}" for value in thing.values)
        yield f"{name}: axis {thing.name} [{thing.trait.units}] {', '.join(classes)}"
    else:
        yield f"{name} = {thing!r}" if isinstance(thing, int | float | str) else name


def _class(name, cls):
    yield f"{name}: class"
    if issubclass(cls, BaseException):
        yield from (f"{name}: is caught as {base.__name__}" for base in cls.__mro__[1:-2])
    elif cls.__name__ not in HANDED_OUT:
        yield from _signature(name, cls)
    for member, code in members(cls).items():
        if callable(code):
            yield from _signature(f"{name}.{member}", code)
        else:
            yield f"{name}.{member}: attribute"


def _signature(name, function):
    """The first line changes with a new required argument, which would break every call."""
    arguments = [a for a in inspect.signature(function).parameters.values() if a.name != "self"]
    stars = {inspect.Parameter.VAR_POSITIONAL: "*", inspect.Parameter.VAR_KEYWORD: "**"}
    required = [a.name for a in arguments if a.default is a.empty and a.kind not in stars]
    yield f"{name}({', '.join(required)})"
    for place, argument in enumerate(arguments, 1):
        label = stars.get(argument.kind, "") + argument.name
        if argument.default is not argument.empty:
            label += f"={_default(argument.default)}"
        kind = argument.kind.description
        yield f"{name}({label}): {kind if 'positional' not in kind else f'{kind} {place}'}"


def _default(value):
    text = repr(value)
    return "..." if value is attrs.NOTHING or " at 0x" in text else text


def _component(name, cls):
    contract, fields = contract_of(cls), [field for field in attrs.fields(cls) if field.init]
    needs = sorted(port.variable.name for port in contract.inputs if not port.optional)
    required = [field.alias for field in fields if field.default is attrs.NOTHING]
    yield f"{name}({', '.join(required)}): component that needs {', '.join(needs) or 'no input'}"
    for field in sorted(fields, key=lambda field: field.alias):
        declared = contract.parameters.get(field.name)
        yield f"{name}({field.alias}): {f'parameter [{declared.units}]' if declared else 'setting'}"
    for port in sorted(contract.ports, key=lambda port: port.name):
        yield f"{name}.{port.name}: {port.verb} {port.variable.name} [{port.units}]"
    for port, layout in stock_layout(contract).items():
        yield f"{name}.{port}: is saved by ({', '.join(layout)})"


def _couplings():
    installed = catalogue.couplings()
    for name, build in installed.entries.items():
        if installed.packages[name] == "mallotus":
            for role, part in sorted(build().components.items()):
                yield f"coupling {name}: role {role} = {type(part).__name__}"


def _commands():
    group = typer.main.get_command(app)
    for name, command in {"": group, **dict(sorted(group.commands.items()))}.items():
        call = f"mallotus {name}".strip()
        yield f"{call}: requires ({', '.join(p.opts[0] for p in command.params if p.required)})"
        for item in command.params:
            if item.param_type_name == "argument":
                kind = "argument"
            else:
                kind = "switch" if item.is_flag else "repeatable" if item.multiple else "option"
            default = "" if item.default is None or kind == "switch" else item.default
            for flag in item.opts:
                yield f"{call} {flag}: {kind}{f', by default {default}' if default != '' else ''}"
