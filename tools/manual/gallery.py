"""The gallery: a page for each example, from its docstring, its figure and its source."""

import ast
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
DOCS = ROOT / "docs"
SCREENSHOTS = {"inspect_the_graph": "graph-page"}  # of a page that it writes
FIGURES = {"capelin_or_cod": "capelin-or-cod", **SCREENSHOTS}  # those that other pages show too
ARGUMENTS = {  # shorter runs than the defaults, so that the figures are quick to remake
    "harvest_rules": ["--seeds", "1"],
    **{script.stem: ["4"] for script in (ROOT / "examples" / "hypotheses").glob("h?_*.py")},
}
FIRST = ("swap_a_submodel", "own_component", "own_model", "inspect_the_graph")
EXAMPLES = sorted(
    (ROOT / "examples").rglob("*.py"),
    key=lambda script: (len(script.parts), (*FIRST, script.stem).index(script.stem), script.name),
)
INTRODUCTION = """\
Each is a script in the folder `examples/`, shown with a figure and the command that draws it.
Each also defines `model`, so you can give it to `mallotus run` in place of a model's name."""


def figure_of(script: Path) -> Path:
    """Where an example's figure is kept."""
    return DOCS / "figures" / f"{FIGURES.get(script.stem, f'examples/{script.stem}')}.png"


def pages() -> dict[str, str]:
    """The text of each page, by file name."""
    parts = {"index": _index(), **{script.stem: _example(script) for script in EXAMPLES}}
    return {f"{name}.md": "\n\n".join(part) + "\n" for name, part in parts.items()}


def _index() -> Iterator[str]:
    yield "# Examples"
    yield INTRODUCTION
    yield '<div class="grid cards" markdown>'
    for script in EXAMPLES:
        summary = _docstring_and_code(script)[0].partition("\n\n")[0].replace("\n", " ")
        yield f"- [{_picture(script)}**{_title(script)}**]({script.stem}.md)<br>{summary}"
    yield "</div>"


def _example(script: Path) -> Iterator[str]:
    docstring, code = _docstring_and_code(script)
    path = script.relative_to(ROOT).as_posix()
    yield f"# {_title(script)}"
    yield docstring
    yield _picture(script)
    yield f"```sh\n{' '.join(['python', path, *ARGUMENTS.get(script.stem, [])])}\n```"
    yield f'```python title="{path}"\n{code}\n```'


def _title(script: Path) -> str:
    return script.stem.replace("_", " ").capitalize().replace("Npzd", "NPZD")


def _picture(script: Path) -> str:
    if not figure_of(script).exists():
        return ""
    return f"![What {script.name} draws](../{figure_of(script).relative_to(DOCS).as_posix()})"


def _docstring_and_code(script: Path) -> tuple[str, str]:
    source = script.read_text(encoding="utf-8")
    tree = ast.parse(source)
    code = "\n".join(source.splitlines()[tree.body[0].end_lineno :])
    return ast.get_docstring(tree) or "", code.strip()
