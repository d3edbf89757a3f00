"""The page put together and written."""

import os
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import jinja2
import xarray as xr

from mallotus.coupler import DataError
from mallotus.coupler._pages import templates
from mallotus.coupler._pages.views import value_text
from mallotus.coupler._runs.folder import REPORT, RESULTS
from mallotus.coupler.graphs import _page as graph_page
from mallotus.coupler.graphs._wired import Wired
from mallotus.coupler.io import open_results
from mallotus.coupler.report import _ensemble, _figures, _parameters, _summary
from mallotus.coupler.report._flow_differences import flow_differences
from mallotus.coupler.report._food_web import food_webs
from mallotus.coupler.report._maps import atlas
from mallotus.coupler.report._plots.results import manifest_of, named
from mallotus.coupler.report._plots.style import colour, number
from mallotus.coupler.report._topics import topics

_TEMPLATES = Path(__file__).with_name("_templates")
COMPARISON = "comparison.html"
_LARGEST_PAGE = 9_500_000  # bytes
_LEAST_FOR_MAPS = 1_000_000

_Path = str | os.PathLike[str]


def write_report(folders: _Path | Sequence[_Path], out: _Path | None = None) -> Path:
    """Write the report of a run or an experiment, or of runs side by side, and return its path.

    By default that is `report.html` in the run's folder or, for several, `comparison.html` here.
    """
    paths = [Path(folders)] if isinstance(folders, str | os.PathLike) else [*map(Path, folders)]
    target = _target(paths, out)
    for page in [_ensemble.PAGE, *(page for topic in topics() for page in topic.pages)]:
        if found := [p for p in paths if (p / page.marker).exists() and not (p / RESULTS).exists()]:
            if len(paths) > 1:
                raise DataError(f"{found[0]} holds {page.about}. Report on it alone.")
            _write(target, _template(page.template).generate(page.content(paths[0])))
            return target
    with ExitStack() as stack:
        runs = [stack.enter_context(open_results(path)) for path in paths]
        names = [path.resolve().name for path in paths]
        if len(set(names)) < len(names):
            names = [f"{path} ({n})" for n, path in enumerate(paths, 1)]
        _write(target, _render(named(dict(zip(map(_printable, names), runs, strict=True)))))
    return target


def _target(folders: list[Path], out: _Path | None) -> Path:
    if not folders:
        raise DataError("A report needs a run. Name a folder that a run has written.")
    if out is None:
        return folders[0] / REPORT if len(folders) == 1 else Path(COMPARISON)
    target = Path(out)
    if target.suffix.lower() not in (".html", ".htm") or target.is_dir():
        raise DataError(f"{target} is no name for a page. Give --out a file that ends in .html.")
    if len(folders) > 1 and target.resolve() in [(path / REPORT).resolve() for path in folders]:
        raise DataError(f"{target} is that run's own report. Give --out another file.")
    return target


def _printable(name: str) -> str:
    return "".join(c if c.isprintable() else "\N{REPLACEMENT CHARACTER}" for c in name)


def _template(file: Path) -> jinja2.Template:
    filters: dict[str, Any] = {
        "picture": _figures.picture,
        "manifest": manifest_of,
        "roles": lambda results: _parameters.roles([results]),
        "value": value_text,
        "number": number,
    }
    return templates.template(file, _TEMPLATES, graph_page.TEMPLATES, filters=filters)


def _render(runs: dict[str, xr.Dataset]) -> Iterable[str]:
    template = _template(_TEMPLATES / "page.html")
    content = {
        "runs": [
            _summary.about(name, run, colour(n)) for n, (name, run) in enumerate(runs.items())
        ],
        "figures": _figures.draw_all(runs),
        "flows": flow_differences(runs),
        "webs": food_webs(runs),
        "graphs": _graphs(runs),
        "tables": {name: _summary.annual(run) for name, run in runs.items()},
        "roles": _parameters.roles(list(runs.values())),
        "differences": _parameters.differences(list(runs.values())),
    }
    used = sum(len(text.encode(errors="replace")) for text in template.generate(content, maps=None))
    room = max(_LARGEST_PAGE - used, _LEAST_FOR_MAPS)
    return template.generate(content, maps=atlas(runs, room))


def _graphs(runs: dict[str, xr.Dataset]) -> dict[str, Any]:
    """Each run that differs from the first, against that; or else the first alone."""
    (first, base), *others = ((name, Wired(run)) for name, run in runs.items())
    return {
        f"{name}, against {first}": graph_page.content(model, base) | {"against": first}
        for name, model in others
        if model.differences(base)
    } or {", ".join(runs): graph_page.content(base)}


def _write(target: Path, pieces: Iterable[str]) -> None:
    try:
        templates.write_page(target, pieces)
    except OSError as error:
        raise DataError(
            f"Cannot write {target}: {error.strerror}. The results are unharmed; "
            "write the page elsewhere with `mallotus report DIR --out FILE`."
        ) from None
