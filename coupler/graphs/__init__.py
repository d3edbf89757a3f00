"""A coupling graph as text, as a file for Graphviz or Mermaid, or as a picture."""

from mallotus.coupler.graphs._text import save_graph, schedule_text

__all__ = ["save_graph", "schedule_text"]
