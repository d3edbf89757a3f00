"""The first promise: what a release offered, every later release offers."""

import ast
import inspect
import re
import sys

import pytest
from released import surface
from released.surface import COMMAND, MODULES, ROOT

from mallotus.coupler import Trait, Variable
from mallotus.coupler._declarations.catalogue import is_component

SCIENCE = ("capelin", "fishery", "physics", "plankton", "predators")  # source to read


def test_nothing_released_is_gone_or_changed():
    assert surface.recorded(), f"{surface.RECORD} is empty."
    if lost := surface.missing(surface.recorded(), surface.facts()):
        pytest.fail(surface.broken_promise(lost), pytrace=False)


def test_every_addition_is_recorded():
    if new := surface.missing(surface.facts(), surface.recorded()):
        advice = f"These will have to work for ever. If that is meant, run `{COMMAND}`:"
        pytest.fail("\n  ".join([advice, *new]), pytrace=False)


@pytest.mark.parametrize(
    ("later", "compatible"),
    [
        (lambda model, days=1, *, seed=0, threads=1: None, True),
        (lambda model, days=1, more=2, *, seed=0: None, True),
        (lambda model, days=1: None, False),
        (lambda model, days=2, *, seed=0: None, False),
        (lambda model, length=1, *, seed=0: None, False),
        (lambda model, more=2, days=1, *, seed=0: None, False),
        (lambda model, *, days=1, seed=0: None, False),
        (lambda model, days=1, *, seed=0, threads: None, False),
    ],
)
def test_a_line_is_lost_just_when_a_call_could_break(later, compatible):
    released = surface.describe("run", lambda model, days=1, *, seed=0: None)
    assert (surface.missing(released, surface.describe("run", later)) == []) == compatible


def test_recording_drops_a_line_only_if_forced(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    from released.record import record

    monkeypatch.setattr(surface, "RECORD", tmp_path / "surface.txt")
    surface.RECORD.write_text("coupler.gone()\n")
    with pytest.raises(SystemExit, match=r"(?s)must keep working.*coupler\.gone"):
        record()
    assert surface.recorded() == ["coupler.gone()"]
    record(force=True)
    assert surface.recorded() == surface.facts()


@pytest.mark.parametrize("module", MODULES)
def test_every_public_name_is_explained(module):
    bare = []
    for name, thing in surface.offered(module).items():
        if isinstance(thing, Variable | Trait):
            bare += [name] * (not thing.description)
        elif surface.is_class(thing) or inspect.isfunction(thing):
            bare += [name] * (not thing.__doc__)
        if surface.is_class(thing) and not is_component(thing):
            bare += [
                f"{name}.{member}"
                for member, code in surface.members(thing).items()
                if code and not member.startswith("_") and not inspect.getdoc(code)
            ]
    assert bare == []


def test_no_other_module_looks_public():
    found = set()
    for package in ("components", "coupler", "couplings"):
        for file in (ROOT / package).rglob("*.py"):
            name = ".".join(file.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
            if "._" not in name and not name.startswith(tuple(f"components.{s}" for s in SCIENCE)):
                found.add(f"mallotus.{name}")
    assert found == set(MODULES)


def private_uses(code):
    """What a piece of code takes from Mallotus that is not public."""
    public = {*MODULES, *(f"{m}.{name}" for m in MODULES for name in surface.offered(m))}
    nodes, used, aliases = list(ast.walk(ast.parse(code))), [], {}
    for node in nodes:
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            aliases |= {item.asname or item.name: prefix + item.name for item in node.names}
            used += [prefix + item.name for item in node.names]
    for node in nodes:
        if isinstance(node, ast.Attribute) and aliases.get(ast.unparse(node.value)) in MODULES:
            used.append(f"{aliases[ast.unparse(node.value)]}.{node.attr}")
    return [name for name in used if name.startswith("mallotus.") and name not in public]


def test_private_imports_and_attributes_are_noticed():
    code = "from mallotus import components as c, cli\nc.Krill, c.plankton"
    assert private_uses(code) == ["mallotus.cli", "mallotus.components.plankton"]


def test_the_docs_and_examples_need_only_public_names():
    scripts = [*(ROOT / "examples").rglob("*.py"), *(ROOT / "tests/install/fjord").glob("*.py")]
    sources = {file: file.read_text(encoding="utf-8") for file in scripts}
    for page in (ROOT / "README.md", *(ROOT / "docs").rglob("*.md")):
        blocks = re.findall(r"(?ms)^```python\n(.*?)^```", page.read_text(encoding="utf-8"))
        sources[page] = "\n".join(blocks)
    found = {str(file.relative_to(ROOT)): private_uses(code) for file, code in sources.items()}
    assert {file: names for file, names in found.items() if names} == {}
