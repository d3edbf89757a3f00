"""`mallotus list`."""

import inspect


def list_installed() -> None:
    """List the couplings, and the components by what they give, plug-ins included."""
    from mallotus.cli.terminal import say, table
    from mallotus.coupler import catalogue

    couplings, components = catalogue.couplings(), catalogue.components()
    rows = ([name, couplings.packages[name], _about(c)] for name, c in couplings.entries.items())
    table(["Coupling", "From", "About"], rows)
    rows = (
        ["" if n else work, name, components.packages[name], _about(components.entries[name])]
        for work, names in catalogue.by_work(components.entries).items()
        for n, name in enumerate(names)
    )
    table(["Gives", "Component", "From", "About"], rows)
    for problem in (*couplings.problems, *components.problems):
        say(f"Warning: {problem}", "yellow", stderr=True)


def _about(entry: object) -> str:
    return inspect.cleandoc(entry.__doc__ or "").partition("\n\n")[0].replace("\n", " ")
