"""All that the graph's page shows. Its script works nothing out, so Python gives the same."""

from pathlib import Path
from typing import Any

from mallotus.coupler.graphs import _paths, _rows
from mallotus.coupler.graphs._text import STYLES, schedule_text, title
from mallotus.coupler.graphs._wired import Wired

TEMPLATES = Path(__file__).with_name("_templates")
_GONE = {"gone": True, "upstream": [], "downstream": []}
_WITHOUT_A_STEP = {"reads", "shows", "answers", "claims"}  # ports that change nothing in a turn


def page(own: Wired, other: Wired | None, *, alone: bool) -> str:
    """The whole page; if not `alone`, without its heading."""
    from mallotus.coupler._pages.templates import template  # jinja2 is slow to import

    return template(TEMPLATES / "graph.html").render(graph=content(own, other), alone=alone)


def content(own: Wired, other: Wired | None = None) -> dict[str, Any]:
    """What the macro in explorer.html takes. Roles and links that only `other` has are `gone`."""
    roles = [_role(own, name) for name in own.roles]
    links = [_link(link) for link in own.links]
    if other:
        names = {link["name"] for link in links}
        roles += [_role(other, name) | _GONE for name in other.roles if name not in own.roles]
        links += [link | _GONE for link in map(_link, other.links) if link["name"] not in names]
    loops = _paths.loops(own.acts)
    return {
        "title": title(own.graph),
        "step": own.manifest["step"],
        "text": schedule_text(own.graph),
        "styles": {timing: style._asdict() for timing, style in STYLES.items()},
        "roles": roles,
        "variables": [_variable(own, name) for name in sorted(own.givers)],
        "links": links,
        "loops": [[hop._asdict() | {"breaks": hop.breaks} for hop in loop] for loop in loops],
        "turns": [list(turn.items()) for turn in own.turns()],
        "against": other and other.manifest["name"],
        "differences": own.differences(other) if other else [],
    }


def _link(link: _rows.LinkRow) -> dict[str, Any]:
    return link._asdict() | {"name": _rows.link_name(link)}


def _role(model: Wired, name: str) -> dict[str, Any]:
    node, entry = model.graph.nodes[name], model.manifest["roles"][name]
    return {
        "name": name,
        "summary": entry["summary"],
        "steps": not {verb for _, verb, *_ in entry["ports"]} <= _WITHOUT_A_STEP,
        "parameters": [row._asdict() for row in _rows.parameter_rows(entry)],
        **{key: node[key] for key in ("component", "every", "events", "absent")},
        **_reach(model, name, is_role=True),
    }


def _variable(model: Wired, name: str) -> dict[str, Any]:
    return {
        "name": name,
        "about": model.about.get(name, ""),
        "givers": [(role, *how) for role, how in model.givers[name].items()],
        **_reach(model, name, is_role=False),
    }


def _reach(model: Wired, name: str, is_role: bool) -> dict[str, Any]:
    return {
        "upstream": list(model.upstream(name, is_role).items()),
        "downstream": list(model.downstream(name, is_role).items()),
    }
