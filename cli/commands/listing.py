"""`mallotus list`."""

import inspect


def list_installed() -> None:
    """List the couplings and components, plug-ins included."""
    from mallotus.cli.terminal import say, table
    from mallotus.coupler import catalogue

    for kind, found in (("Coupling", catalogue.couplings()), ("Component", catalogue.components())):
        rows = ([name, found.packages[name], _about(item)] for name, item in found.entries.items())
        table([kind, "From", "About"], rows)
        for problem in found.problems:
            say(f"Warning: {problem}", "yellow", stderr=True)


def _about(entry: object) -> str:
    return inspect.cleandoc(entry.__doc__ or "").partition("\n\n")[0].replace("\n", " ")
