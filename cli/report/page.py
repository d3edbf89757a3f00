"""The page put together and written."""

import os
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import jinja2
import xarray as xr

from mallotus.cli.report import advice, ensemble, facts, figures, hindcast, parameters
from mallotus.cli.report.atlas import atlas
from mallotus.coupler import DataError
from mallotus.coupler._basics.durable import replacing
from mallotus.coupler._runs.folder import REPORT, RESULTS
from mallotus.coupler.experiments._ensemble_results import ENSEMBLE, open_ensemble
from mallotus.coupler.io import open_results
from mallotus.couplings._studies.advice import ADVICE, read_advice
from mallotus.couplings._studies.hindcast import RECORD, read_hindcast
from mallotus.couplings.plots._runs import named
from mallotus.couplings.plots._style import colour

COMPARISON = "comparison.html"
_LARGEST_PAGE = 9_500_000  # bytes
_LEAST_FOR_MAPS = 1_000_000

_Path = str | os.PathLike[str]


def _ensemble(folder: Path) -> dict[str, Any]:
    with open_ensemble(folder) as results:
        return ensemble.content(results)


# By the file that marks its folder: what it is, its template, and how that is filled.
_EXPERIMENTS: dict[str, tuple[str, str, Callable[[Path], dict[str, Any]]]] = {
    ENSEMBLE: ("an ensemble", "ensemble.html", _ensemble),
    ADVICE: ("a catch advice", "advice.html", lambda path: advice.content(read_advice(path))),
    RECORD: ("a hindcast", "hindcast.html", lambda path: hindcast.content(read_hindcast(path))),
}


def write_report(folders: _Path | Sequence[_Path], out: _Path | None = None) -> Path:
    """Write the report of a run or an experiment, or of runs side by side, and return its path.

    By default that is `report.html` in the run's folder or, for several, `comparison.html` here.
    """
    paths = [Path(folders)] if isinstance(folders, str | os.PathLike) else [*map(Path, folders)]
    target = _target(paths, out)
    for marker, (kind, template, content) in _EXPERIMENTS.items():
        if found := [p for p in paths if (p / marker).exists() and not (p / RESULTS).exists()]:
            if len(paths) > 1:
                raise DataError(f"{found[0]} holds {kind}. Report on it alone.")
            _write(target, _template(template).generate(content(paths[0])))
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


def _template(name: str) -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    return environment.get_template(name)


def _render(runs: dict[str, xr.Dataset]) -> Iterable[str]:
    template = _template("page.html")
    content = {
        "runs": [facts.about(name, run, colour(n)) for n, (name, run) in enumerate(runs.items())],
        "figures": figures.draw_all(runs),
        "tables": {name: facts.annual(run) for name, run in runs.items()},
        "roles": parameters.roles(list(runs.values())),
        "differences": parameters.differences(list(runs.values())),
    }
    used = sum(len(text.encode(errors="replace")) for text in template.generate(content, maps=None))
    room = max(_LARGEST_PAGE - used, _LEAST_FOR_MAPS)
    return template.generate(content, maps=atlas(runs, room))


def _write(target: Path, pieces: Iterable[str]) -> None:
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with (
            replacing(target) as draft,
            draft.open("w", encoding="utf-8", errors="replace") as file,
        ):
            file.writelines(pieces)
    except OSError as error:
        raise DataError(
            f"Cannot write {target}: {error.strerror}. The results are unharmed; "
            "write the page elsewhere with `mallotus report DIR --out FILE`."
        ) from None
