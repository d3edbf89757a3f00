"""The README and the docs: their blocks run. `make docs` checks the links within docs/."""

import itertools
import re
import runpy
import shlex
import subprocess
import sys
import textwrap
from pathlib import Path
from types import ModuleType

import pandas as pd
import pytest
import typer

from mallotus.cli.app import app, main
from mallotus.cli.options import spread_ocean_files
from mallotus.coupler import ContractError

ROOT = Path(__file__).parents[1]
README = ROOT / "README.md"
TUTORIAL = ROOT / "docs" / "tutorial" / "first-model.md"
OUTSIDE_THE_SITE = [README, ROOT / "CONTRIBUTING.md"]
PAGES = [*OUTSIDE_THE_SITE, *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r'^ *```(\w*)(?: title="(.+?)")?\n(.*?)^ *```', re.MULTILINE | re.DOTALL)


def read(page):
    return page.read_text(encoding="utf-8")


def named(page):
    return page.relative_to(ROOT).as_posix()


def blocks(text):
    """Language, title and code, after enough blank lines that a traceback names the page's line."""
    return [
        (block[1], block[2], "\n" * text.count("\n", 0, block.start(3)) + textwrap.dedent(block[3]))
        for block in BLOCK.finditer(text)
    ]


def python_of(page):
    return [code for language, _, code in blocks(read(page)) if language == "python"]


@pytest.fixture
def namespace(tmp_path, monkeypatch):
    """What the python blocks of one page share, in an empty working folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    module = ModuleType("__main__")
    monkeypatch.setitem(sys.modules, "__main__", module)  # where pickle looks for its classes
    return vars(module)


def test_blocks_are_found_with_their_line_numbers():
    text = '```sh\nls\n```\n```python title="a.py"\na = 1\n```\n- x\n  ```python\n  b = 2\n  ```\n'
    assert blocks(text) == [
        ("sh", None, "\nls\n"),
        ("python", "a.py", "\n" * 4 + "a = 1\n"),
        ("python", None, "\n" * 8 + "b = 2\n"),
    ]


@pytest.mark.parametrize("page", [p for p in PAGES if python_of(p) and p != TUTORIAL], ids=named)
def test_the_page_runs(page, namespace):
    for language, title, code in blocks(read(page)):
        if language == "python":
            exec(compile(code, page, "exec"), namespace)
        elif title:
            Path(title).write_text(code)
    for name, test in list(namespace.items()):
        if name.startswith("test_"):
            marks = getattr(test, "pytestmark", ())
            for arguments in itertools.product(*(mark.args[1] for mark in marks)):
                test(*arguments)


def shell_lines(code):
    return code.replace("\\\n", "").strip().splitlines()


def test_every_command_shown_has_the_options_it_is_given():
    commands = typer.main.get_command(app).commands
    scripts = [code for page in PAGES for kind, _, code in blocks(read(page)) if kind == "sh"]
    lines = [shlex.split(line, comments=True) for code in scripts for line in shell_lines(code)]
    ours = [words[1:] for words in lines if words[:1] == ["mallotus"]]
    assert ours
    for name, *arguments in ours:
        commands[name].make_context(name, spread_ocean_files(arguments))


def type_in(line):
    """Run a shell line. Ours run in this process, which saves each some seconds of imports."""
    match shlex.split(line):
        case ["make", "install"] | ["source", ".venv/bin/activate"]:
            pass  # the tests run in what these set up
        case ["mallotus", *arguments]:
            with pytest.raises(SystemExit) as stop:
                main(arguments)
            assert stop.value.code == 0, line
        case ["python", script]:
            runpy.run_path(script, run_name="__main__")
        case words:
            subprocess.run(words, check=True)


def test_the_tutorial_works_word_for_word(namespace, capsys):
    text = read(TUTORIAL)
    for language, title, code in blocks(text):
        if title:
            Path(title).write_text(code)
        elif language == "python":
            exec(compile(code, TUTORIAL, "exec"), namespace)
        elif language == "sh":
            for line in shell_lines(code):
                type_in(line)
        else:
            assert " ".join(code.split()) in " ".join(capsys.readouterr().out.split())

    quoted = re.findall(r"^\| ([a-z ]+) \| (-?\d+) \| (-?\d+) \|$", text, re.MULTILINE)
    assert quoted
    for flow, *amounts in quoted:
        found = namespace["flows"].loc[flow, [1984, 1985]].tolist()
        assert found == pytest.approx(list(map(float, amounts)), abs=1), f"Mend the row {flow}"

    usual, grazed = (pd.read_csv(f"runs/{run}/annual.csv") for run in ("first", "herring"))
    assert (grazed.recruits_billions < usual.recruits_billions)[usual.year >= 1983].all()

    Path("faulty.py").write_text(read(Path("seabirds.py")).replace("now.years * ", ""))
    with pytest.raises(ContractError, match="step"):
        type_in("python faulty.py")


def prose(page):
    return BLOCK.sub("", read(page))


def anchors(page):
    """The anchors that GitHub gives a page's headings."""
    headings = re.findall(r"^#+ (.+)$", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    """The file and the anchor of each relative link."""
    targets = re.findall(r"\]\((?!\w+:)([^)#\s]*)#?([^)\s]*)\)", prose(page))
    return {((page.parent / path).resolve() if path else page, anchor) for path, anchor in targets}


@pytest.mark.parametrize("page", OUTSIDE_THE_SITE, ids=named)
def test_links_and_anchors_resolve(page):
    assert not [
        f"{path.name}#{anchor}"
        for path, anchor in links(page)
        if not path.exists() or (anchor and anchor not in anchors(path))
    ]


def test_the_docs_name_no_private_module():
    private = re.compile(r"\bmallotus(?:\.\w+)*\.(?:_[a-z]|cli\.)[\w.]*")
    assert not [(named(page), name) for page in PAGES for name in private.findall(read(page))]
