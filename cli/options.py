"""Options that commands share. A command takes a whole group by naming its class as a type."""

import functools
import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass, is_dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

DEFAULT_MODEL = "barents-sea"

ModelName = Annotated[
    str,
    typer.Argument(metavar="MODEL", help="A coupling's name, or a script that defines `model`."),
]


def option(name: str, metavar: str, about: str) -> Any:
    """An option that takes a value."""
    return typer.Option(name, metavar=metavar, help=about)


Out = Annotated[Path, option("--out", "DIR", "The folder for the results.")]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace what is there.")]
Resume = Annotated[bool, typer.Option("--resume", help="Finish what is there.")]
NoReport = Annotated[bool, typer.Option("--no-report", help="Write no report or figure.")]
Seed = Annotated[int, option("--seed", "N", "Keys all random numbers.")]


@dataclass(frozen=True)
class ModelOptions:
    """How to alter a model."""

    settings: Annotated[
        list[str] | None,
        option(
            "--set",
            "ROLE.PARAMETER=VALUE",
            "Set a parameter, with any units, or a file. Repeatable.",
        ),
    ] = None
    parameters: Annotated[
        Path | None, option("--parameters", "FILE", "Parameters in TOML; --set wins over them.")
    ] = None
    swaps: Annotated[
        list[str] | None,
        option(
            "--swap",
            "ROLE=COMPONENT",
            "Fill a role with a listed component, module:Class or file.py:Class; "
            "'Class(FILE)' gives it its file. Repeatable.",
        ),
    ] = None
    without: Annotated[
        list[str] | None, option("--without", "ROLE", "Leave a role out. Repeatable.")
    ] = None
    forcings: Annotated[
        list[str] | None,
        option(
            "--force",
            "VARIABLE=FILE[:NAME]",
            "Take a variable from a table or a NetCDF file. Repeatable.",
        ),
    ] = None
    survey: Annotated[
        Path | None, option("--survey", "FILE", "Start from the capelin survey in this table.")
    ] = None
    data: Annotated[
        Path | None,
        option("--data", "DIR", "Drive the model with the survey and other tables in a folder."),
    ] = None
    ocean: Annotated[
        list[str] | None,
        option(
            "--ocean",
            "climatology | FILE...",
            "Run in the real sea: built in, or from ocean model files.",
        ),
    ] = None
    ocean_names: Annotated[
        list[str] | None,
        option("--ocean-name", "QUANTITY=NAME", "What those files call a variable. Repeatable."),
    ] = None
    resolution: Annotated[
        str | None, option("--resolution", "KM", "The real sea's cell size, 10-80.")
    ] = None
    grid: Annotated[
        Path | None, option("--grid", "FILE", "Run in another sea, whose depths this file holds.")
    ] = None
    transport: Annotated[
        str | None, option("--transport", "second-order|upwind", "How continua are carried.")
    ] = None
    step: Annotated[str | None, option("--step", "DURATION", "The model step, as in '12 h'.")] = (
        None
    )


@dataclass(frozen=True)
class RunOptions:
    """When, how long and how to run."""

    start: Annotated[str | None, option("--start", "DATE", "The first day, as in 1981-10-01.")] = (
        None
    )
    years: Annotated[int | None, option("--years", "N", "How many years; by default 1.")] = None
    days: Annotated[float | None, option("--days", "N", "How many days, instead.")] = None
    seed: Seed = 0
    threads: Annotated[int, option("--threads", "N", "For the kernels; changes no result.")] = 1
    output_every: Annotated[
        str | None,
        option(
            "--output-every",
            "DURATION",
            "As in '10 d' or '3 months'; by default monthly, or daily if under 90 days.",
        ),
    ] = None

    def arguments(self) -> dict[str, Any]:
        """The same as keywords of `Model.run`."""
        unsaid = self.years is None and self.days is None
        return {**vars(self), "years": 1 if unsaid else self.years}


def spread_ocean_files(arguments: Sequence[str]) -> list[str]:
    """Turn `--ocean A B` into `--ocean A --ocean B`, since an option takes only one value."""
    spread: list[str] = []
    for argument in arguments:
        listing = spread[-2:-1] == ["--ocean"] or (spread and spread[-1].startswith("--ocean="))
        is_path = "." in argument or "/" in argument or Path(argument).exists()
        if listing and is_path and not argument.startswith("-") and not argument.endswith(".py"):
            spread.append("--ocean")
        spread.append(argument)
    return spread


def with_option_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Show typer the fields of a command's dataclass parameters as options of their own."""
    declared = inspect.signature(command).parameters
    groups: dict[str, Any] = {
        name: item.annotation for name, item in declared.items() if is_dataclass(item.annotation)
    }
    fields = {name: inspect.signature(group).parameters for name, group in groups.items()}
    flat = [
        field.replace(kind=field.KEYWORD_ONLY)
        for name, item in declared.items()
        for field in (fields[name].values() if name in groups else [item])
    ]

    @functools.wraps(command)
    def regrouped(**values: Any) -> None:
        for name, group in groups.items():
            values[name] = group(**{field: values.pop(field) for field in fields[name]})
        command(**values)

    vars(regrouped)["__signature__"] = inspect.Signature(flat)
    regrouped.__annotations__ = {field.name: field.annotation for field in flat}
    return regrouped
