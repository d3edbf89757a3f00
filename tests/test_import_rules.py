"""Each import rule fails on a breach that is planted in a copy of the source."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
TOP_FOLDERS = ("cli", "components", "coupler", "couplings", "cython_kernels")
LATE = "def late():\n    {}\n"
TYPING = "if TYPE_CHECKING:\n    {}\n"

# The file, what is added to it, the rule that it breaks, and how the breach is told.
BREACHES = [
    (
        "coupler/_stocks/ledger.py",
        TYPING.format("from mallotus.coupler._assembly.wiring import Link"),
        "The floors of the coupler",
        "mallotus.coupler._stocks.ledger -> mallotus.coupler._assembly.wiring",
    ),
    (
        "coupler/_basics/errors.py",
        LATE.format("from mallotus.coupler._basics.units import check"),
        "No circles",
        "mallotus.coupler._basics.errors -> mallotus.coupler._basics.units",
    ),
    (
        "components/physics/ice.py",
        LATE.format("from mallotus.components import Krill"),
        "No circles",
        "mallotus.components.physics.ice -> mallotus.components",
    ),
    (
        "components/plankton/krill.py",
        LATE.format("from mallotus.coupler._basics import clock"),
        "No private imports between top folders",
        "mallotus.components.plankton.krill -> mallotus.coupler._basics.clock",
    ),
    (
        "couplings/_huse_2004.py",
        "from mallotus.components.plankton.krill import Krill\n",
        "No private imports between top folders",
        "mallotus.couplings._huse_2004 -> mallotus.components.plankton.krill.Krill",
    ),
    (
        "cli/summary.py",
        "from mallotus.coupler.io import import_module\n",
        "No private imports between top folders",
        "mallotus.cli.summary -> mallotus.coupler.io.import_module",
    ),
    (
        "couplings/_huse_1998.py",
        "from mallotus.couplings._studies import capelin_plots\n",
        "The studies stand on the assemblies",
        "mallotus.couplings._huse_1998 -> mallotus.couplings._studies.capelin_plots",
    ),
]


@pytest.fixture(scope="module")
def verdict(tmp_path_factory):
    copy = tmp_path_factory.mktemp("planted")
    source = copy / ".typing" / "mallotus"
    for name in TOP_FOLDERS:
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "tools/import_rules.py"):
        (copy / name).parent.mkdir(exist_ok=True)
        shutil.copy(ROOT / name, copy / name)
    for file, code, *_ in BREACHES:
        with (source / file).open("a", encoding="utf-8") as planted:
            planted.write(code)
    # -S keeps the installed Mallotus out of sight, so that the copy is what is read.
    path = os.pathsep.join([str(source.parent), *(p for p in sys.path if "site-packages" in p)])
    script = "from importlinter.cli import lint_imports; exit(lint_imports(no_cache=True))"
    result = subprocess.run(
        [sys.executable, "-S", "-c", f"from sys import exit; {script}"],
        cwd=copy,
        env={**os.environ, "PYTHONPATH": path, "COLUMNS": "300"},
        capture_output=True,
        text=True,
    )
    assert result.returncode == 1, result.stderr
    return " ".join(result.stdout.split())


@pytest.mark.parametrize(("rule", "breach"), [breach[2:] for breach in BREACHES])
def test_a_planted_breach_breaks_its_rule(verdict, rule, breach):
    assert f"{rule} BROKEN" in verdict
    assert breach in verdict
