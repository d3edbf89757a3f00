"""Text, tables and progress. Nothing that is printed is ever read as markup."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime

from rich.console import Console
from rich.progress import (
    BarColumn,
    MofNCompleteColumn,
    Progress,
    TaskProgressColumn,
    TextColumn,
    TimeRemainingColumn,
)
from rich.table import Table
from rich.text import Text

_UNWRAPPED = 1000  # in a pipe every row stays on one line, for grep


def say(text: str = "", style: str = "", *, stderr: bool = False) -> None:
    """Print text as it is."""
    _console(stderr).print(Text(text, style), soft_wrap=True)


def table(head: Sequence[str], rows: Iterable[Sequence[str]], right: Collection[int] = ()) -> None:
    """Print a table after a blank line, unless it is empty; `right` are the columns of numbers."""
    grid = Table(box=None, pad_edge=False, header_style="bold")
    for n, name in enumerate(head):
        grid.add_column(
            Text(name), justify="right" if n in right else "left", overflow="fold", no_wrap=n == 0
        )
    for name, *cells in rows:
        grid.add_row(Text(name, "cyan"), *map(Text, cells))
    if grid.row_count:
        say()
        _console().print(grid)


@contextmanager
def progress_bar() -> Iterator[Callable[[datetime, float], None]]:
    """A callback for `Model.run` that moves a bar, if there is a terminal to show it on."""
    console = _console(stderr=True)
    if not console.is_terminal:
        yield lambda date, share: None
        return
    columns = TextColumn("{task.description}"), BarColumn(), TaskProgressColumn()
    with Progress(*columns, TimeRemainingColumn(), console=console, transient=True) as bar:
        task = bar.add_task("starting", total=1)
        yield lambda date, share: bar.update(task, completed=share, description=str(date.date()))


@contextmanager
def count_bar() -> Iterator[Callable[[int, int], None]]:
    """A callback for experiments, which tell how many runs are done and how many there are."""
    console = _console(stderr=True)
    if not console.is_terminal:
        yield lambda done, total: None
        return
    columns = BarColumn(), MofNCompleteColumn(), TimeRemainingColumn()
    with Progress(*columns, console=console, transient=True) as bar:
        task = bar.add_task("", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def _console(stderr: bool = False) -> Console:
    console = Console(stderr=stderr, markup=False, emoji=False, highlight=False)
    if not console.is_terminal:
        console.width = _UNWRAPPED
    return console
