"""`mallotus swaps`."""

from typing import TYPE_CHECKING, Annotated

import typer

from mallotus.cli.options import ModelName, ModelOptions

if TYPE_CHECKING:
    from mallotus.coupler.catalogue import Swap

_MOST_REASONS = 3
_Role = Annotated[str | None, typer.Argument(metavar="[ROLE]", help="By default every role.")]


def swaps(model: ModelName, role: _Role = None, *, changes: ModelOptions) -> None:
    """Show what can fill each role, and for a near miss what it lacks."""
    from mallotus.cli.assembly import assemble
    from mallotus.cli.terminal import say
    from mallotus.coupler import catalogue, contract_of

    assembly = assemble(model, changes)
    for name in sorted(assembly.components) if role is None else [role]:
        found = catalogue.swaps(assembly, name)
        say(f"{name}: {contract_of(assembly[name]).name}", "bold")
        for swap in found:
            say(
                f"  {_verdict(swap, most=None if role else _MOST_REASONS)}",
                "dim" if swap.lacks else "",
            )
        if not found:
            say("  No other installed component does this work.", "dim")
    for problem in catalogue.components().problems:
        say(f"Warning: {problem}", "yellow", stderr=True)


def _verdict(swap: "Swap", most: int | None) -> str:
    if swap.lacks:
        shown = swap.lacks[:most]
        more = (
            [f"and {n} more; name the role to see all"]
            if (n := len(swap.lacks[len(shown) :]))
            else []
        )
        return "\n          ".join([f"misses  {swap.name}", *shown, *more])
    notes = [f"give it its {' and '.join(swap.needs)}"] * bool(swap.needs)
    notes += [f"the model then does without {', '.join(swap.drops)}"] * bool(swap.drops)
    return "; ".join([f"fits    {swap.name}", *notes])
