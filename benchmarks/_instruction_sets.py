"""Holding our kernels, Numba and NumPy alike to narrower vectors than the processor has."""

import os
import platform
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path

import numpy as np

WIDEST = {"avx2": 256, "baseline": 128}
NUMBA = {"avx2": {"NUMBA_CPU_FEATURES": "-avx512f"}, "baseline": {"NUMBA_CPU_NAME": "generic"}}
# An editable install comes before any path, so each process starts by putting it aside.
START_UP = """import sys
sys.meta_path[:] = [each for each in sys.meta_path if "mallotus" not in type(each).__module__]
"""


def held_to(isa: str, folder: Path) -> dict[str, str]:
    """Build Mallotus into a folder; return the environment in which processes use that build."""
    print(f"Building the kernels for {isa}", flush=True)
    install = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target", folder]
    # Every later build in this environment takes the setting too, as those of whole commands do.
    environment = os.environ | {"SKBUILD_CMAKE_DEFINE": f"MALLOTUS_WIDEST={WIDEST[isa]}"}
    subprocess.run([*install, Path(__file__).parents[1]], env=environment, check=True)
    (folder / "sitecustomize.py").write_text(START_UP)
    found = np.show_config("dicts")["SIMD Extensions"].get("found", [])
    wider = [name for name in found if isa == "baseline" or "512" in name or name == "X86_V4"]
    paths = filter(None, [str(folder), os.environ.get("PYTHONPATH")])
    environment |= NUMBA[isa] | {
        "PYTHONPATH": os.pathsep.join(paths),
        "NPY_DISABLE_CPU_FEATURES": " ".join(wider),
    }
    if (used := in_use(environment)) != isa:
        raise SystemExit(f"The kernels run as {used}: this processor or compiler has no {isa}.")
    return environment


def in_use(environment: Mapping[str, str]) -> str:
    """The instruction set of the kernels in a process with this environment."""
    code = "from mallotus.cython_kernels import build_facts; print(build_facts.instruction_set())"
    return subprocess.check_output([sys.executable, "-c", code], env=environment, text=True).strip()


def describe(environment: Mapping[str, str]) -> str:
    """The processor, and the instruction set in use on it."""
    facts = Path("/proc/cpuinfo")
    lines = facts.read_text().splitlines() if facts.exists() else []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    name = next(names, platform.processor() or platform.machine())
    return f"{name}, with the kernels on {in_use(environment)}"
