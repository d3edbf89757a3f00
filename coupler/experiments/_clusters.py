"""A Dask client: of local processes that we start, or of a cluster that is there."""

import logging
import os
import re
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib.machinery import ModuleSpec
from tempfile import TemporaryDirectory

import dask.config
from dask.system import CPU_COUNT
from distributed import Client, LocalCluster

from mallotus.coupler.experiments._failures import EngineError

_CONNECT_SECONDS = 4
_ADDRESS = re.compile(r"(?:(?:tcp|tls|wss?)://)?(?:[\w.-]+|\[[\da-fA-F:.]+\]):(\d{1,5})")
_ONE_THREAD = {
    f"{library}_THREADS": "1"
    for library in ("OMP_NUM", "MKL_NUM", "OPENBLAS_NUM", "VECLIB_MAXIMUM")
}
# Ctrl-C reaches the workers too, but it is for the parent to end them.
_IGNORE_CTRL_C = "import signal\nsignal.signal(signal.SIGINT, signal.SIG_IGN)\n"


@contextmanager
def local(workers: int | None) -> Iterator[Client]:
    """Processes of one thread each that listen on loopback only; by default one a core."""
    settings = {
        "distributed.nanny.pre-spawn-environ": _ONE_THREAD,
        "distributed.scheduler.allowed-failures": 0,  # the dispatcher tries again
        "distributed.scheduler.http.routes": [],
        "distributed.worker.http.routes": [],
        "distributed.worker.profile.enabled": False,
        "distributed.admin.low-level-log-length": 100,  # these logs grow with every task
    }
    with ExitStack() as stack:
        stack.enter_context(_spawning())
        stack.enter_context(dask.config.set(settings))
        scratch = stack.enter_context(TemporaryDirectory(ignore_cleanup_errors=True))
        try:
            cluster = LocalCluster(
                n_workers=0,
                threads_per_worker=1,
                processes=True,
                host="127.0.0.1",
                dashboard_address="127.0.0.1:0",
                scheduler_kwargs={"dashboard": False},
                memory_limit=0,  # else Dask pauses a large member for ever
                silence_logs=logging.CRITICAL,
                local_directory=scratch,
                preload=[_IGNORE_CTRL_C],
            )
            stack.enter_context(cluster)
            client = stack.enter_context(Client(cluster, set_as_default=False))
            cluster.sync(_start_workers, cluster, workers or CPU_COUNT)
        except (OSError, RuntimeError) as error:
            raise EngineError(
                f"Cannot start local processes: {error.__cause__ or error}. "
                "Pass --workers 0 to run without them."
            ) from error
        yield client


async def _start_workers(cluster: LocalCluster, count: int) -> None:
    """Order and await them in one turn of Dask's loop, or a failure to start is only logged."""
    cluster.scale(count)
    await cluster


@contextmanager
def remote(address: str) -> Iterator[Client]:
    """A connection to a scheduler, which goes on running afterwards."""
    match = _ADDRESS.fullmatch(address)
    if not match or not 0 < int(match[1]) < 2**16:
        raise EngineError(
            f"{address!r} is not a scheduler's address. Write it as `dask scheduler` prints it: "
            "tcp://HOST:PORT."
        )
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except Exception as error:  # whatever else listens there can cause any error
        raise EngineError(
            f"Cannot reach a Dask scheduler at {address} ({error}). Check the address and that "
            "`dask scheduler` runs there, or leave it out to use this machine."
        ) from None
    try:
        yield client
    finally:
        client.close()


@contextmanager
def _spawning() -> Iterator[None]:
    """Keep new processes from running the user's script again, and undo Dask's thread limits."""
    main = sys.modules["__main__"]
    spec, before = main.__spec__, {name: os.environ.get(name) for name in _ONE_THREAD}
    main.__spec__ = ModuleSpec("__main__", None)  # multiprocessing leaves this name alone
    try:
        yield
    finally:
        main.__spec__ = spec
        for name, value in before.items():
            os.environ.pop(name, None)
            if value is not None:
                os.environ[name] = value
