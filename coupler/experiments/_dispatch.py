"""Tasks through a Dask client, a few at a time."""

import functools
import pickle
import time
import uuid
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import suppress
from importlib.metadata import version
from itertools import islice
from typing import Any

from distributed import Client, Future, KilledWorker, WorkerPlugin, as_completed, get_worker

from mallotus.coupler.experiments._failures import EngineError, Failure, attempt
from mallotus.coupler.experiments._pickling import own_modules, pack
from mallotus.coupler.experiments._workers import Workers, check_release

_TASKS_PER_THREAD = 2  # one running and one ready, which bounds the results in memory
_CENSUS_SECONDS = 2
_DIED = Failure(
    "Its worker died each time it was tried. It may crash, or need more memory than there is.", ""
)


def dispatch(
    client: Client, function: Callable[[Any, Any], Any], shared: Any, tasks: Iterable[Any]
) -> Generator[tuple[int, Any], None, None]:
    """`Engine.map` on a cluster."""
    batch = _Batch(client)
    try:
        batch.share((function, shared))
        suspects = []
        for number, task, outcome in batch.run(enumerate(tasks)):
            if outcome is _DIED:
                suspects.append((number, task))
            else:
                yield number, outcome
        # Dask blames all the tasks that a dead worker held, so each gets a trial on its own.
        for suspect in suspects:
            for number, _, outcome in batch.run(iter([suspect])):
                yield number, outcome
    finally:
        batch.close()


class _Shared(WorkerPlugin):
    """The scheduler keeps a plugin, and hands it to every worker, those that join later too."""

    def __init__(self, packed: bytes) -> None:
        self.packed = packed


class _Batch:
    def __init__(self, client: Client) -> None:
        self._client = client
        self._name = f"mallotus-{uuid.uuid4().hex}"
        self._modules = own_modules()
        self._flying: dict[Future[bytes], tuple[int, Any]] = {}
        self._workers = Workers(client)

    def share(self, value: object) -> None:
        self._ask(self._workers.look)
        plugin = _Shared(self._pack(value))
        try:
            self._ask(self._client.register_plugin, plugin, name=self._name)
        except ImportError as error:
            raise _not_installed(error) from None

    def run(self, tasks: Iterator[tuple[int, Any]]) -> Iterator[tuple[int, Any, Any]]:
        ended = as_completed(loop=self._client.loop)
        while True:
            room = _TASKS_PER_THREAD * max(self._workers.threads, 1) - len(self._flying)
            for number, task in islice(tasks, max(room, 0)):
                key = f"{self._name}-{uuid.uuid4().hex}"
                future = self._ask(
                    self._client.submit,
                    _work,
                    self._name,
                    self._workers.release,
                    self._pack(task),
                    key=key,
                )
                self._flying[future] = number, task
                ended.add(future)
            if not self._flying:
                return
            with ended.thread_condition:
                ready = ended.thread_condition.wait_for(ended.has_ready, timeout=0.2)
            if ready:
                future = next(ended)
                yield *self._flying.pop(future), self._collect(future)
            if time.monotonic() - self._workers.seen > _CENSUS_SECONDS:
                self._ask(self._workers.look)

    def close(self) -> None:
        if self._client.status == "running":
            with suppress(OSError, KeyError, ValueError):  # the cluster, or the plugin, is gone
                self._client.cancel(list(self._flying))
                self._client.unregister_worker_plugin(self._name)

    def _collect(self, future: "Future[bytes]") -> Any:
        try:
            return attempt(pickle.loads, self._ask(future.result))
        except KilledWorker:
            return _DIED
        except ImportError as error:
            raise _not_installed(error) from None
        finally:
            future.release()

    def _ask(self, call: Callable[..., Any], *arguments: object, **options: object) -> Any:
        lost = EngineError(
            "The connection to the Dask cluster is lost. Once it is back, repeat the command "
            "with --resume."
        )
        if self._client.status != "running":
            raise lost
        try:
            return call(*arguments, **options)
        except (OSError, CancelledError) as error:
            raise lost from error

    def _pack(self, value: object) -> bytes:
        try:
            return pack(value, self._name, self._modules)
        except (pickle.PicklingError, TypeError, AttributeError, ValueError) as error:
            raise EngineError(
                f"The work cannot be sent to other processes: {error}. Keep open files and locks "
                "out of components and the globals they use, or pass --workers 0."
            ) from error


def _not_installed(error: ImportError) -> EngineError:
    return EngineError(
        f"The cluster lacks a package ({error}). Install the same packages there as here."
    )


def _work(batch: str, release: str, task: bytes) -> bytes:
    check_release(release, _release(), get_worker().address)  # it may have joined just now

    def call() -> bytes:
        function, shared = _unpacked(batch)
        return pack(attempt(function, shared, pickle.loads(task)), batch)

    packed = attempt(call)
    return pack(packed, batch) if isinstance(packed, Failure) else packed


@functools.cache
def _release() -> str:
    return version("mallotus")


@functools.lru_cache(maxsize=1)
def _unpacked(batch: str) -> Any:
    plugin = get_worker().plugins[batch]
    assert isinstance(plugin, _Shared)
    return pickle.loads(plugin.packed)
