"""Where the members of an experiment run."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing
from importlib.util import find_spec
from numbers import Integral
from typing import Any, Self, TypeVar

from mallotus.coupler import ParameterError
from mallotus.coupler.experiments._failures import EngineError, Failure, attempt

_Task = TypeVar("_Task")
_Result = TypeVar("_Result")


class Engine:
    """Runs tasks on local processes, on a Dask cluster, or with `workers=0` in this process.

    Use it in a `with` block, and pass it to any number of experiments.

    Args:
        workers: How many local processes; by default one a core. They start with the first task.
        scheduler: The address of a Dask scheduler to use instead.
        client: A `distributed.Client` to use instead, which is left open.
    """

    def __init__(
        self, workers: int | None = None, *, scheduler: str | None = None, client: Any = None
    ) -> None:
        choices = {"workers": workers, "scheduler": scheduler, "client": client}
        if len(given := [name for name, value in choices.items() if value is not None]) > 1:
            raise ParameterError(
                f"Give {' or '.join(given)}, not both: each says where the members run."
            )
        if workers is not None and not (isinstance(workers, Integral) and workers >= 0):
            raise ParameterError(
                f"The number of workers is a whole number, 0 or more; got {workers!r}."
            )
        if client is not None and not hasattr(client, "register_plugin"):
            raise ParameterError(
                f"client= takes a distributed.Client; got {client!r}. For an address, use "
                "scheduler=."
            )
        if workers != 0 and find_spec("distributed") is None:
            raise EngineError(
                "Running on several processes needs Dask. Install it with: "
                "pip install 'mallotus[experiments]', or pass --workers 0."
            )
        self._workers, self._scheduler, self._client = workers, scheduler, client
        self._held = ExitStack()

    def __enter__(self) -> Self:
        if self._scheduler is not None:  # a wrong address shows before any folder is touched
            self._connect()
        return self

    def __exit__(self, *error: object) -> None:
        self._held.close()

    def map(
        self, function: Callable[[Any, _Task], _Result], shared: Any, tasks: Iterable[_Task]
    ) -> Iterator[tuple[int, _Result | Failure]]:
        """Call `function(shared, task)` for each task; yield its number and outcome as it ends.

        `shared`, such as a model, is sent to each worker once. The order of the outcomes varies.
        """
        if self._workers == 0:
            for number, task in enumerate(tasks):
                yield number, attempt(function, shared, task)
            return
        from mallotus.coupler.experiments._dispatch import dispatch

        # An unfinished map is withdrawn when the engine closes, from a borrowed cluster too.
        yield from self._held.enter_context(
            closing(dispatch(self._connect(), function, shared, tasks))
        )

    def _connect(self) -> Any:
        if self._client is None:
            from mallotus.coupler.experiments._clusters import local, remote

            self._client = self._held.enter_context(
                local(self._workers) if self._scheduler is None else remote(str(self._scheduler))
            )
            self._held.callback(setattr, self, "_client", None)
        return self._client
