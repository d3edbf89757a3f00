"""A coupling graph as a figure or a file. Only a picture imports matplotlib."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from mallotus.coupler import DataError, ParameterError
from mallotus.coupler.graphs._text import Graph, dot_text, mermaid_text, schedule_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def graph_figure(graph: Graph) -> "Figure":
    """The diagram as a matplotlib Figure, sized to fit its labels."""
    from mallotus.coupler.graphs._picture import diagram

    return diagram(graph)


def save_graph(graph: Graph, path: str | os.PathLike[str]) -> None:
    """Write the graph in the format that the file's name ends in: svg, png, dot, mmd or txt."""
    file = Path(path)
    suffix = file.suffix.lower()
    writers = {".dot": dot_text, ".mmd": mermaid_text, ".txt": schedule_text}
    if suffix in writers:
        content = f"{writers[suffix](graph)}\n".encode()
    elif suffix in (".svg", ".png"):
        from mallotus.coupler.graphs._picture import graph_image

        content = graph_image(graph, suffix[1:])
    else:
        raise ParameterError(
            f"Cannot tell the format of {file}. End its name in .svg, .png, .dot, .mmd or .txt; "
            "or in .html, for a model's page."
        )
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(content)
    except OSError as error:
        raise DataError(f"Cannot write {file}: {error.strerror}. Choose another place.") from None
