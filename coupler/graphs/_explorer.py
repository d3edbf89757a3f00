"""A model's coupling, to question in Python or to explore as a page."""

import os
from functools import cached_property
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING

from mallotus.coupler import DataError, Model, ParameterError, suggest
from mallotus.coupler.graphs import _paths, _rows
from mallotus.coupler.graphs._page import page
from mallotus.coupler.graphs._text import schedule_text
from mallotus.coupler.graphs._wired import Wired

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr


class Explorer:
    """Who takes what from whom in a model. A notebook shows it as the page that `save` writes.

    Where a role and a variable share a name, the role is meant, unless `variable=True`.

    Args:
        model: A model, or the results of a run.
        against: Another, to mark the differences from.
    """

    def __init__(
        self, model: "Model | xr.Dataset", against: "Model | xr.Dataset | None" = None
    ) -> None:
        self._own, self._other = Wired(model), None if against is None else Wired(against)

    def links(self, name: str, *, variable: bool = False) -> "pd.DataFrame":
        """The links of a role or a variable, with their timing, units and conversion."""
        import pandas as pd

        is_role = self._is_role(name, variable)
        rows = [
            link
            for link in self._own.links
            if name in ((link.writer, link.reader) if is_role else (link.variable,))
        ]
        return pd.DataFrame(rows, columns=_rows.LinkRow._fields)

    def parameters(self, role: str) -> "pd.DataFrame":
        """A role's parameters by name, with their units and sources."""
        import pandas as pd

        if role not in self._own.roles:
            raise ParameterError(f"There is no role {role!r}. {suggest(role, self._own.roles)}")
        rows = _rows.parameter_rows(self._own.manifest["roles"][role])
        return pd.DataFrame(rows, columns=_rows.ParameterRow._fields).set_index("name")

    def upstream(self, name: str, *, variable: bool = False) -> dict[str, int]:
        """Every role that can influence a role or a variable, and through how few links.

        A claim acts both ways. A role that is on a feedback loop is upstream of itself.
        """
        return self._own.upstream(name, self._is_role(name, variable))

    def downstream(self, name: str, *, variable: bool = False) -> dict[str, int]:
        """Every role that a role or a variable can influence, and through how few links."""
        return self._own.downstream(name, self._is_role(name, variable))

    @cached_property
    def loops(self) -> list[list[_paths.Hop]]:
        """The shortest feedback loop through each link that lies on any.

        A loop is a list of hops. Each has its `source` and `target` roles, its `variables` with
        their timings, and `breaks`: whether the target runs without waiting for the source there.
        """
        return _paths.loops(self._own.acts)

    @cached_property
    def turns(self) -> list[dict[str, int | str]]:
        """One step in order: each turn is a role or a group, with each role's sub-steps."""
        return self._own.turns()

    @cached_property
    def differences(self) -> list[_rows.Difference]:
        """From the model `against`: each is `what` differs, our `own` and the `other`."""
        if (other := self._other) is None:
            raise ParameterError("There is nothing to differ from. Give Explorer against=.")
        return self._own.differences(other)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the page, which works offline."""
        from mallotus.coupler._pages.templates import write_page

        if Path(path).suffix.lower() not in (".html", ".htm"):
            raise ParameterError(f"{path} is no name for a page. End it in .html.")
        try:
            write_page(Path(path), [page(self._own, self._other, alone=True)])
        except OSError as error:
            raise DataError(
                f"Cannot write {path}: {error.strerror}. Choose another place."
            ) from None

    def __repr__(self) -> str:
        return schedule_text(self._own.graph)

    def _repr_html_(self) -> str:
        content = escape(page(self._own, self._other, alone=False))
        frame = 'sandbox="allow-scripts" style="width: 100%; height: 760px; border: 0"'
        return f'<div><iframe {frame} srcdoc="{content}"></iframe></div>'

    def _is_role(self, name: str, variable: bool) -> bool:
        if name in self._own.roles and not variable:
            return True
        if name not in self._own.givers:
            known = [*self._own.givers, *(() if variable else self._own.roles)]
            raise ParameterError(f"There is no role or variable {name!r}. {suggest(name, known)}")
        return False
