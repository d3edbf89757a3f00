"""A coupling graph as text, as a file for Graphviz or Mermaid, or as a picture."""

from typing import TYPE_CHECKING

from mallotus.coupler.graphs._files import save_graph
from mallotus.coupler.graphs._text import schedule_text

if TYPE_CHECKING:
    from mallotus.coupler.graphs._picture import graph_figure
else:

    def __getattr__(name: str) -> object:
        if name != "graph_figure":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from mallotus.coupler.graphs._picture import graph_figure  # brings in matplotlib

        return graph_figure


__all__ = ["graph_figure", "save_graph", "schedule_text"]
