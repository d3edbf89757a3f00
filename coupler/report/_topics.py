"""What a package adds to the report, which by itself knows no species."""

import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any, Literal

import attrs
import xarray as xr
from matplotlib.figure import Figure

from mallotus.coupler import ContractError, MallotusWarning
from mallotus.coupler._declarations.catalogue import gather


@attrs.frozen
class Headline:
    """A figure at the top of a run's page. With `start`, the remark says how it has changed."""

    label: str
    value: float
    units: str
    remark: str = ""
    start: float | None = None


@attrs.frozen
class Plot:
    """A figure in a section of a run's page, left out if `draw` raises `NothingToPlotError`.

    `otherwise` then takes its place, if another plot of the topic is shown.
    """

    section: Literal["stocks", "structure", "fates"]
    heading: str
    caption: str
    draw: Callable[[Mapping[str, xr.Dataset]], Figure]
    otherwise: str = ""


@attrs.frozen
class Page:
    """The page of a study, for a folder that holds the file `marker`.

    `content` reads that folder, and gives the values that fill the Jinja `template`. The
    template may import `head.html`, and has four filters: `picture` (of a function that draws a
    figure), `manifest` and `roles` (of some results), and `value` (of a parameter).
    """

    about: str  # such as "a hindcast"
    marker: str
    template: Path
    content: Callable[[Path], Mapping[str, Any]]


@attrs.frozen(kw_only=True)
class Topic:
    """Additions to the report, named by an entry point in the group `mallotus.reports`.

    Args:
        stock: The variable whose map and budget come first.
        headlines: Those of a run; none, if the run is about something else.
        plots: For the page of one run or several.
        pages: For the folders of studies.
    """

    stock: str = ""
    headlines: Callable[[xr.Dataset], Iterable[Headline]] = lambda run: ()
    plots: Sequence[Plot] = ()
    pages: Sequence[Page] = ()


@cache
def topics() -> list[Topic]:
    """Those that are installed."""
    found = gather("mallotus.reports", _topic_in)
    for problem in found.problems:
        warnings.warn(problem, MallotusWarning, stacklevel=2)
    return list(found.entries.values())


def leads(stock: str) -> bool:
    """Whether a topic puts a variable first."""
    return any(stock == topic.stock for topic in topics())


def _topic_in(name: str, target: Any) -> dict[str, Any]:
    if not isinstance(target, Topic):
        raise ContractError("it must name a Topic")
    return {name: target}
