"""A whole run: a loop over a simulation that records as it goes."""

import bisect
import json
import os
import time as wall_clock
from collections.abc import Callable, Iterator
from datetime import datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any

import xarray as xr

from mallotus.coupler._assembly.assembly import Assembly
from mallotus.coupler._assembly.manifest import manifest
from mallotus.coupler._basics import clock
from mallotus.coupler._basics.errors import Interrupted
from mallotus.coupler._basics.formats import FORMAT_VERSION
from mallotus.coupler._runs.conventions import CONVENTIONS
from mallotus.coupler._runs.folder import Folder
from mallotus.coupler._runs.interruption import deferred_signals
from mallotus.coupler._runs.plan import Plan
from mallotus.coupler._runs.recording import Recorder
from mallotus.coupler._runs.results import Memory
from mallotus.coupler._runs.starting import start

Progress = Callable[[datetime, float], None]

CHECKPOINT_INTERVAL = 2.0  # s of real time, at the least
CHECKPOINT_SHARE = 0.02  # of the running time, at the most


class Run:
    """A plan being carried out; see `Model.run`."""

    def __init__(
        self, assembly: Assembly, plan: Plan, threads: int, audit: bool, progress: Progress | None
    ) -> None:
        self._plan, self._progress = plan, progress
        self._scheduler = start(assembly, plan.start, plan.end, plan.seed, threads, audit)
        self._recorder = Recorder(self._scheduler)
        self._rows = plan.annual_rows(assembly.year_starts)
        self._layout = self._recorder.layout(self._rows, run_attributes(assembly, plan))
        if notes := self._scheduler.network.timeline.notes:
            self._layout.attrs["comment"] = "\n".join(notes)

    def in_memory(self) -> xr.Dataset:
        """Run to the end."""
        store = Memory(self._layout)
        for _ in self._moments(store, recorded=False):
            pass
        return store.finish(self._scheduler.budgets(), self._ending())

    def in_folder(self, out: str | os.PathLike[str], overwrite: bool, resume: bool) -> xr.Dataset:
        """Run to the end, leaving checkpoints on the way."""
        scheduler = self._scheduler
        with (
            deferred_signals() as signals,
            Folder(
                Path(out), self._layout, scheduler.assembly.grid.depth, overwrite, resume
            ) as folder,
        ):
            if folder.resumed is not None:
                scheduler.restore(folder.resumed)
            due = 0.0
            for time in self._moments(folder, recorded=folder.resumed is not None):
                now, stopping = wall_clock.monotonic(), bool(signals)
                if now >= due or stopping or time == self._plan.end or scheduler.ended:
                    rows = bisect.bisect_right(self._rows, time)
                    folder.checkpoint(scheduler.save(), rows, scheduler.budgets())
                    cost = wall_clock.monotonic() - now
                    due = now + max(CHECKPOINT_INTERVAL, cost / CHECKPOINT_SHARE)
                if stopping:
                    raise Interrupted(
                        f"Stopped on {clock.format_time(time)}. To go on, repeat the command with "
                        "--resume.",
                        signals[0],
                    )
            return folder.finish(self._ending())

    def _ending(self) -> str | None:
        scheduler = self._scheduler
        return scheduler.ended and f"{clock.format_time(scheduler.time)}: {scheduler.ended}"

    def _moments(self, store: Memory | Folder, *, recorded: bool) -> Iterator[int]:
        """Step to the end; yield each time once its records are stored. The first may have been."""
        scheduler, plan = self._scheduler, self._plan
        due = plan.output_after(scheduler.time) if recorded else scheduler.time
        while True:
            time = scheduler.time
            if (time >= due or scheduler.ended) and not recorded:
                store.append(time - plan.start, self._recorder.sample())
                due = plan.output_after(time)
            if time in self._rows:
                store.enter(self._rows.index(time), self._recorder.annual_row())
            recorded = False
            yield time
            if time == plan.end or scheduler.ended:
                return
            scheduler.step(plan.end - time)
            if self._progress is not None:
                done = (scheduler.time - plan.start) / (plan.end - plan.start)
                self._progress(clock.to_date(scheduler.time), done)


def run_attributes(assembly: Assembly, plan: Plan) -> dict[str, Any]:
    """What a results file says of itself."""
    source = f"Mallotus {version('mallotus')}"
    return {
        "Conventions": CONVENTIONS,
        "title": assembly.name,
        "source": source,
        "history": f"Written by {source}",
        "mallotus_format": FORMAT_VERSION,
        "mallotus_run": json.dumps(plan.describe()),
        "mallotus_model": json.dumps(manifest(assembly)),
    }
