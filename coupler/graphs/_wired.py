"""A model's coupling as its manifest tells it, so that stored results serve as well."""

import json
from typing import Any

from mallotus.coupler import Model, ParameterError, contract_of
from mallotus.coupler._assembly.manifest import graph_of
from mallotus.coupler.graphs import _paths, _rows

_TAKING = ("reads", "receives", "claims", "asks")


class Wired:
    """The roles, links and variables of a model, or of the results of a run."""

    def __init__(self, model: Any) -> None:
        self.manifest, self.about = _read(model)
        self.graph = graph_of(self.manifest)
        self.acts = _paths.influences(self.graph)
        self.roles = list(self.acts)
        self.links = _rows.link_rows(self.graph)
        self.givers: dict[str, dict[str, tuple[str, str]]] = {}  # by variable and role: verb, units
        for role in self.roles:
            for _, verb, name, units in self.manifest["roles"][role]["ports"]:
                if verb not in _TAKING:
                    self.givers.setdefault(name, {})[role] = verb, units

    def upstream(self, name: str, is_role: bool) -> dict[str, int]:
        """The roles that can influence a role or a variable, and through how few links."""
        if is_role:
            return _paths.reach(self.acts.reverse(False), self.acts.predecessors(name))
        takers = (x.reader for x in self.links if (x.variable, x.timing) == (name, "claim"))
        return _paths.reach(self.acts.reverse(False), [*self.givers[name], *takers])

    def downstream(self, name: str, is_role: bool) -> dict[str, int]:
        """The roles that it can influence."""
        readers = (link.reader for link in self.links if link.variable == name)
        return _paths.reach(self.acts, self.acts.successors(name) if is_role else readers)

    def turns(self) -> list[dict[str, int | str]]:
        """One step in order: each turn is a role or a group, with each role's sub-steps."""
        turns: dict[tuple[str, ...], dict[str, int | str]] = {}
        for role in self.roles:
            node = self.graph.nodes[role]
            turns.setdefault(tuple(node.get("group") or [role]), {})[role] = node["sub_steps"]
        return list(turns.values())

    def differences(self, other: "Wired") -> list[_rows.Difference]:
        """From another, in the set-up, the components, their values and the links."""
        return [
            *_rows.differences(self.manifest, other.manifest),
            *_rows.changed_links(self.links, other.links),
        ]


def _read(model: Any) -> tuple[dict[str, Any], dict[str, str]]:
    """A model's manifest, and what each variable is."""
    if isinstance(model, Model):
        given = (p.variable for part in model.components.values() for p in contract_of(part).ports)
        return model.manifest, {variable.name: variable.description for variable in given}
    if "mallotus_model" not in getattr(model, "attrs", ()):
        raise ParameterError(
            f"Explorer takes a Model or the results of a run, and got a {type(model).__name__}."
        )
    about = {name: array.attrs.get("long_name", "") for name, array in model.data_vars.items()}
    return json.loads(model.attrs["mallotus_model"]), about
