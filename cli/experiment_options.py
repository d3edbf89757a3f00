"""The options that all experiments share."""

import signal
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

import typer

from mallotus.cli.options import NoReport, Out, Overwrite, Resume, option

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class ExperimentOptions:
    """Where an experiment runs, and where it is kept."""

    out: Out
    workers: Annotated[
        int | None, option("--workers", "N", "Local processes; by default one a core, 0 for none.")
    ] = None
    scheduler: Annotated[
        str | None, option("--scheduler", "ADDRESS", "A Dask cluster to use instead.")
    ] = None
    overwrite: Overwrite = False
    resume: Resume = False
    no_report: NoReport = False

    @contextmanager
    def arguments(self, *, own_engine: bool = False) -> Iterator[dict[str, Any]]:
        """The keywords that every experiment takes, with a running engine and a progress bar.

        With `own_engine` the experiment chooses where to run, unless an option says.
        """
        from mallotus.cli.terminal import count_bar, say
        from mallotus.coupler.experiments import Engine

        unsaid = own_engine and self.workers is None and self.scheduler is None
        where = nullcontext() if unsaid else Engine(self.workers, scheduler=self.scheduler)
        try:
            with where as engine, count_bar() as progress:
                yield {
                    "engine": engine,
                    "out": self.out,
                    "overwrite": self.overwrite,
                    "resume": self.resume,
                    "progress": progress,
                }
        except KeyboardInterrupt:
            say("Stopped. Finished work is kept; repeat the command with --resume.", stderr=True)
            raise typer.Exit(128 + signal.SIGINT) from None

    def report(self) -> None:
        """Write the folder's page, unless told not to."""
        if not self.no_report:
            from mallotus.cli.terminal import say
            from mallotus.coupler.report import write_report

            say(f"Report: {write_report([self.out])}")

    def save_figure(self, figure: "Figure", name: str) -> None:
        """Write a PNG file in the folder, whole or not at all."""
        from mallotus.cli.terminal import say
        from mallotus.coupler.io import replacing

        with replacing(self.out / name) as partial:
            figure.savefig(partial, format="png", dpi=120)
        say(f"Figure: {self.out / name}")


def read_ranges(texts: Iterable[str], flag: str) -> dict[str, str | None]:
    """Each `role.parameter[=LOW:HIGH]` by name."""
    from mallotus.coupler import ParameterError

    ranges: dict[str, str | None] = {}
    for text in texts:
        name, equals, ends = (part.strip() for part in text.partition("="))
        if name in ranges:
            raise ParameterError(f"{flag} names {name} twice. Keep one.")
        ranges[name] = ends if equals else None
    return ranges
