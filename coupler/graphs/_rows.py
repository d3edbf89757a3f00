"""A manifest as rows of text and numbers: its links and parameters, and how two differ."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from mallotus.coupler._assembly.manifest import transport_of
from mallotus.coupler._basics import units
from mallotus.coupler._pages.views import ABSENT, value_text
from mallotus.coupler.graphs._text import Graph, links

Manifest = Mapping[str, Any]


class LinkRow(NamedTuple):
    """A link. `conversion` is what is done to the writer's value, or empty."""

    variable: str
    writer: str
    reader: str
    verb: str
    timing: str
    writer_units: str
    reader_units: str
    conversion: str


class ParameterRow(NamedTuple):
    """A parameter or a setting. `default` is empty unless the value is another."""

    name: str
    value: str
    default: str
    units: str
    about: str
    source: str


class Difference(NamedTuple):
    """Something that two models do not share, with what each has."""

    what: str
    own: str
    other: str


def link_rows(graph: Graph) -> list[LinkRow]:
    """Every link, in the order that writers and readers run."""
    return [
        LinkRow(
            link["variable"], writer, reader, link["verb"], link["timing"], link["source_units"],
            link["units"], _conversion(link),
        )
        for writer, reader, link in links(graph)
    ]  # fmt: skip


def _conversion(link: Mapping[str, Any]) -> str:
    given, ratio = link["source_units"], link.get("ratio")
    scale, offset = units.conversion(f"{given} {ratio}" if ratio else given, link["units"])
    steps = [f"\N{MULTIPLICATION SIGN} {scale:.6g}"] * (scale != 1) + [f"{offset:+g}"] * bool(
        offset
    )
    steps += [f"(by the ratio {ratio})"] * bool(ratio)
    if link["verb"] == "reads" and link["over"] != "last":
        steps.append(f"(the {link['over']} over its step)")
    return " ".join(steps)


def parameter_rows(role: Manifest) -> list[ParameterRow]:
    """Those of one role, then its settings."""
    rows = []
    for name, each in role["parameters"].items():
        default = value_text(each["default"]) if each["value"] != each["default"] else ""
        source = each.get("reason") or each["source"]
        if default:  # the declared source speaks for the default alone
            source = f"{each.get('reason') or 'changed'}; the default is {each['source']}"
        value = value_text(each["value"])
        rows.append(ParameterRow(name, value, default, each["units"], each["about"], source))
    for name, value in role["settings"].items():
        rows.append(ParameterRow(name, _setting(value), "", "", "a setting", ""))
    return rows


def _setting(value: Any) -> str:
    """A table goes by its file."""
    return value_text(value.get("source", value) if isinstance(value, dict) else value)


def differences(own: Manifest, other: Manifest) -> Iterator[Difference]:
    """In the set-up, the roles' components, and the values of those that both have."""
    for what, ours, theirs in zip(_SET_UP, _set_up(own), _set_up(other), strict=True):
        if ours != theirs:
            yield Difference(what, ours, theirs)
    for name in sorted({*own["roles"], *other["roles"]}):
        a, b = (model["roles"].get(name, {}) for model in (own, other))
        if a.get("component") != b.get("component"):
            yield Difference(name, a.get("component", ABSENT), b.get("component", ABSENT))
            continue
        values = _values(a), _values(b)
        for key in values[0] | values[1]:
            if values[0].get(key) != values[1].get(key):
                texts = [_setting(each[key]) if key in each else ABSENT for each in values]
                yield Difference(f"{name}.{key}", texts[0], texts[1] + _OTHER * (len({*texts}) < 2))


_OTHER = " (other data)"
_SET_UP = ("the grid", "the step", "the transport", "the turn of the year")


def _set_up(model: Manifest) -> tuple[str, ...]:
    grid = f"{model['grid']['summary']} ({model['grid']['fingerprint']})"
    return grid, model["step"], transport_of(model), model["year_starts"]


def _values(role: Manifest) -> dict[str, Any]:
    return {**{name: p["value"] for name, p in role["parameters"].items()}, **role["settings"]}


def changed_links(own: list[LinkRow], other: list[LinkRow]) -> Iterator[Difference]:
    """The links that only one has, or that differ in their timing or units."""
    ours, theirs = ({link_name(link): _how(link) for link in rows} for rows in (own, other))
    for name in ours | theirs:
        if ours.get(name) != theirs.get(name):
            yield Difference(name, ours.get(name, ABSENT), theirs.get(name, ABSENT))


def link_name(link: LinkRow) -> str:
    """What a link goes by among the differences."""
    return f"{link.reader} {link.verb} {link.variable} from {link.writer}"


def _how(link: LinkRow) -> str:
    return f"{link.timing}, in {link.reader_units}"
