"""A coupling graph to explore, or as text, a file for Graphviz or Mermaid, or a picture."""

from mallotus.coupler.graphs._explorer import Explorer
from mallotus.coupler.graphs._output import graph_figure, save_graph
from mallotus.coupler.graphs._text import schedule_text

__all__ = ["Explorer", "graph_figure", "save_graph", "schedule_text"]
