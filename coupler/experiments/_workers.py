"""Watching a cluster's workers, so that work never waits on them, or is spoilt, in silence."""

import inspect
import time
import warnings
from importlib.metadata import version
from typing import Any

from distributed import Client

from mallotus.coupler import MallotusWarning
from mallotus.coupler.experiments._failures import EngineError

_STARTING_SECONDS = 60  # how long a worker that has been ordered may take without remark
_PAUSED_SECONDS = 15  # how long all may be paused and idle, in case they free some memory


def check_release(ours: str, theirs: object, worker: str) -> None:
    """Refuse a worker whose results could differ from this process's."""
    if theirs != ours:
        has = f"Mallotus {theirs}" if isinstance(theirs, str) else "no Mallotus"
        raise EngineError(
            f"The worker at {worker} has {has}, and this is Mallotus {ours}. Install the same "
            "release there as here."
        )


class Workers:
    """What is known of them since the last look."""

    def __init__(self, client: Client) -> None:
        self._client = client
        self.release, self.threads = version("mallotus"), 0
        self.seen = self._staffed = self._running = time.monotonic()
        self._checked: set[str] = set()
        self._told: set[str] = set()

    def look(self) -> None:
        """Count their threads, and warn or raise if they cannot do the work."""
        client = self._client
        every = "n_workers" in inspect.signature(client.scheduler_info).parameters
        workers = client.scheduler_info(**({"n_workers": -1} if every else {}))["workers"]
        self.threads, self.seen = sum(w["nthreads"] for w in workers.values()), time.monotonic()
        if new := sorted(workers.keys() - self._checked):
            found = client.run(version, "mallotus", workers=new, on_error="return")
            for address, theirs in found.items():
                if not isinstance(theirs, Exception) or isinstance(
                    theirs, ImportError
                ):  # else gone
                    check_release(self.release, theirs, address)
            self._checked.update(new)
        self._mind_absence()
        self._mind_pauses(workers)

    def _mind_absence(self) -> None:
        patience = _STARTING_SECONDS if getattr(self._client.cluster, "worker_spec", None) else 0
        if self.threads:
            self._staffed = self.seen
            self._told.discard("")
        elif self.seen - self._staffed > max(patience, 1):
            address = getattr(self._client.scheduler, "address", "ADDRESS")
            self._tell(
                "",
                f"The cluster at {address} has no workers, so the work waits. Start one with "
                f"`dask worker {address} --nthreads 1`, or stop with Ctrl-C.",
            )

    def _mind_pauses(self, workers: dict[str, Any]) -> None:
        remedy = "Give it more with `dask worker --memory-limit`, or 0 for no limit."
        paused = {a: w for a, w in workers.items() if w.get("status") == "paused"}
        for address, worker in paused.items():
            limit = (worker["memory_limit"] or 0) / 1e9
            said = f"Dask has paused the worker at {address}, near its {limit:.3g} GB of memory."
            self._tell(address, f"{said} {remedy}")
        busy = (w["metrics"].get("task_counts", {}).get("executing") for w in paused.values())
        if len(paused) < len(workers) or not workers or any(busy):
            self._running = self.seen
        elif self.seen - self._running > _PAUSED_SECONDS:
            raise EngineError(
                f"Every worker is paused for lack of memory, so the work cannot go on. {remedy} "
                "Then repeat the command with --resume."
            )

    def _tell(self, about: str, message: str) -> None:
        if about not in self._told:
            self._told.add(about)
            warnings.warn(message, MallotusWarning, stacklevel=1)
