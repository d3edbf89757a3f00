"""`mallotus converge`."""

import math
from typing import TYPE_CHECKING, Annotated, Any

import typer

from mallotus.cli.experiment_options import ExperimentOptions
from mallotus.cli.options import DEFAULT_MODEL, ModelName, ModelOptions, RunOptions, option

if TYPE_CHECKING:
    import pandas as pd

_Only = Annotated[str | None, option("--only", "step|cell", "Halve only this.")]
_Skip = Annotated[int, option("--skip", "N", "Leave the first years out of the comparison.")]
_MOST_FLOWS = 12  # printed for each halving, besides those with a note


def converge(
    model: ModelName = DEFAULT_MODEL,
    *,
    only: _Only = None,
    skip: _Skip = 0,
    experiment: ExperimentOptions,
    plan: RunOptions,
    changes: ModelOptions,
) -> None:
    """Tell how far results move at half the step and half the cell."""
    from mallotus.cli.assembly import assemble
    from mallotus.cli.terminal import say
    from mallotus.coupler import experiments

    assembly, arguments = assemble(model, changes), plan.arguments()
    del arguments["output_every"]  # nothing is recorded between the years
    halve = ("step", "cell") if only is None else only
    with experiment.arguments(own_engine=True) as shared:
        found = experiments.converge(assembly, halve=halve, skip=skip, **arguments, **shared)
    for axis, rows in found.table.groupby("halved", sort=False):
        say(f"{assembly.name} at half the {axis}", "bold")
        _show(rows)
        say()
    if found.table.empty:
        say(f"{assembly.name} has no annual column and no stock, so there is nothing to compare.")
    for note in found.notes:
        say(note)
    say(f"\nWrote convergence.csv to {experiment.out}")
    if found.failures:
        raise typer.Exit(1)


def _show(rows: "pd.DataFrame") -> None:
    from mallotus.cli.terminal import say, table

    if rows["change"].isna().all():
        say("The two runs have no year with a value to compare.")
        return
    columns, stocks, flows = (rows[rows["kind"] == kind] for kind in ("column", "stock", "flow"))
    shown = [row for n, row in enumerate(_each(flows)) if n < _MOST_FLOWS or _remark(row)]
    head = ["As it is", "Halved", "Change", "Worst year"]
    table(
        ["Annual column", *head, ""],
        ([row.name, *_figures(row), _remark(row)] for row in _each(columns)),
        right=range(1, 5),
    )
    table(
        ["Stock at the year's end", *head, ""],
        ([row.stock, *_figures(row), _remark(row)] for row in _each(stocks)),
        right=range(1, 5),
    )
    table(
        ["Flow", *head, "Of turnover", ""],
        (
            [f"{row.stock}: {row.name}", *_figures(row), f"{row.share:.2%}", _remark(row)]
            for row in shown
        ),
        right=range(1, 6),
    )
    if more := len(flows) - len(shown):
        say(f"and {more} more in the file, which move less of their stock's turnover")


def _each(rows: "pd.DataFrame") -> list[Any]:
    return list(rows.itertuples())


def _figures(row: Any) -> list[str]:
    if math.isnan(row.change):
        return ["-"] * 4
    worst = f"{_percent(row.worst_change)} in {row.worst_year}" if row.worst_change else "-"
    return [f"{row.mean:.4g}", f"{row.halved_mean:.4g}", _percent(row.change), worst]


def _percent(change: float) -> str:
    if math.isinf(change):
        return "from 0"
    return f"{change:+.1%}" if abs(change) < 100 else f"x {1 + change:.2g}"


def _remark(row: Any) -> str:
    """The mark, and the row's own note: whole sentences before it are on the runs."""
    own = f"{row.note} ".rpartition(". ")[2].strip()
    return "; ".join(filter(None, ["<- largest" if row.largest else "", own]))
