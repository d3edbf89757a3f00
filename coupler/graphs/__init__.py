"""A coupling graph as text, as a file for Graphviz or Mermaid, or as a picture."""

from mallotus.coupler.graphs._output import graph_figure, save_graph
from mallotus.coupler.graphs._text import schedule_text

__all__ = ["graph_figure", "save_graph", "schedule_text"]
