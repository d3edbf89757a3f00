"""The options that all experiments share."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from mallotus.cli.options import _option


@dataclass(frozen=True)
class ExperimentOptions:
    """Where an experiment runs, and where it is kept."""

    out: Annotated[Path, _option("--out", "DIR", "The folder for the results.")]
    workers: Annotated[
        int | None, _option("--workers", "N", "Local processes; by default one a core, 0 for none.")
    ] = None
    scheduler: Annotated[
        str | None, _option("--scheduler", "ADDRESS", "A Dask cluster to use instead.")
    ] = None
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace what is there.")] = False
    resume: Annotated[bool, typer.Option("--resume", help="Finish what is there.")] = False
    no_report: Annotated[bool, typer.Option("--no-report", help="Write no report or figure.")] = (
        False
    )

    @contextmanager
    def arguments(self) -> Iterator[dict[str, Any]]:
        """The keywords that every experiment takes, with a running engine and a progress bar."""
        from mallotus.cli.terminal import count_bar
        from mallotus.coupler.experiments._engine import Engine

        with Engine(self.workers, scheduler=self.scheduler) as engine, count_bar() as progress:
            yield {
                "engine": engine,
                "out": self.out,
                "overwrite": self.overwrite,
                "resume": self.resume,
                "progress": progress,
            }
