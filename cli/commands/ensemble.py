"""`mallotus ensemble`."""

import re
import warnings
from typing import Annotated, Any

import typer

from mallotus.cli.experiment_options import ExperimentOptions, read_ranges
from mallotus.cli.options import DEFAULT_MODEL, ModelName, ModelOptions, RunOptions, option

_Vary = Annotated[
    list[str] | None,
    option(
        "--vary",
        "NAME=VALUES",
        "ROLE.PARAMETER=A,B,C or ROLE.PARAMETER=LOW:HIGH or ROLE=COMPONENT,COMPONENT. Repeatable.",
    ),
]
_Samples = Annotated[int | None, option("--samples", "N", "Points to take from the ranges.")]
_Seeds = Annotated[int | None, option("--seeds", "N", "Repeat with N seeds, from --seed on.")]
_Maps = Annotated[bool, typer.Option("--maps", help="Keep every member's maps too.")]
_COMMA = re.compile(r",(?![^(\[]*[)\]])")  # one in brackets belongs to a tuple
_NUMBER = re.compile(r"[-+]?([\d._]+(e[-+]?\d+)?|inf|infinity|nan)", re.IGNORECASE)


def ensemble(
    model: ModelName = DEFAULT_MODEL,
    *,
    vary: _Vary = None,
    samples: _Samples = None,
    seeds: _Seeds = None,
    maps: _Maps = False,
    experiment: ExperimentOptions,
    plan: RunOptions,
    changes: ModelOptions,
) -> None:
    """Run a model many times, over parameters, components and seeds."""
    from mallotus.cli.assembly import assemble
    from mallotus.cli.terminal import say
    from mallotus.coupler import experiments

    assembly, choices = assemble(model, changes), _choices(vary or [])
    _refuse_overruled(choices, changes)
    with experiment.arguments() as arguments, warnings.catch_warnings():
        warnings.filterwarnings("ignore", r"\d+ of \d+ members failed")  # all are listed below
        results = experiments.ensemble(
            assembly, choices, samples=samples, seeds=seeds, maps=maps,
            **plan.arguments(), **arguments,
        )  # fmt: skip
    with results:
        failed, count = list(experiments.failures(results)), results.sizes["member"]
        early = list(experiments.early_ends(results))
    say(f"{assembly.name}: {count - len(failed)} of {count} members finished")
    for line in failed + early:
        say(line)
    say(f"\nWrote ensemble.nc to {experiment.out}")
    experiment.report()
    if len(failed) == count:
        raise typer.Exit(1)


def _choices(texts: list[str]) -> dict[str, Any]:
    from mallotus.coupler import ParameterError
    from mallotus.coupler.catalogue import make_component

    choices: dict[str, Any] = {}
    for text, (name, given) in zip(texts, read_ranges(texts, "--vary").items(), strict=True):
        items = [item.strip() for item in _COMMA.split(given or "")]
        is_range = "." in name and ":" in (given or "")
        if not name or not all(items) or (is_range and len(items) > 1):
            raise ParameterError(f"Cannot read --vary {text!r}. Write A,B,C or LOW:HIGH after '='.")
        if "." not in name:
            choices[name] = [
                None if item == "none" else make_component(item, "--vary") for item in items
            ]
            continue
        if len({bool(_NUMBER.fullmatch(item)) for item in items}) > 1:
            raise ParameterError(
                f"--vary {text!r} has units on some values only. Give each its units, or none."
            )
        choices[name] = given if is_range else items
    return choices


def _refuse_overruled(choices: dict[str, Any], changes: ModelOptions) -> None:
    """A component that --vary puts in is a new one, and would drop such settings unnoticed."""
    from mallotus.coupler import ParameterError
    from mallotus.coupler.io import read_parameters

    names = [text.partition("=")[0].strip() for text in changes.settings or ()]
    if changes.parameters is not None:
        names += read_parameters(changes.parameters)
    for name in names:
        if (role := name.partition(".")[0]) in choices:
            raise ParameterError(
                f"{name} is set on a component that --vary {role} replaces. "
                f"To set it in every member, write --vary {name}=VALUE instead."
            )
