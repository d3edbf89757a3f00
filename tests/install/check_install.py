"""Build the last commit, install it in new environments and use it. Run by `make check-install`."""

import os
import shutil
import subprocess
import sys
import tarfile
import tomllib
import venv
import zipfile
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

ROOT = Path(__file__).parents[2]
PACKAGES = ("cli", "components", "coupler", "couplings", "cython_kernels")
ROUTES = os.environ.get("ROUTES", "wheel").split()
# Between them these use every library that we depend on.
ON_THE_OLDEST = """
    cli/test_app.py cli/test_commands.py cli/test_calibrate_and_sensitivity.py cli/test_ensemble.py
    components/observations coupler/basics/test_units.py coupler/graphs
    coupler/readers/ocean/test_sampling.py
    coupler/report/test_page.py coupler/experiments/test_least_squares.py
    coupler/experiments/test_sensitivity.py couplings/test_real_sea.py
"""
ONE_THREAD = "built without OpenMP, so it runs on one thread, not 2"


def call(*command, cwd, status=0):
    clean = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    done = subprocess.run(command, cwd=cwd, env=clean, capture_output=True, text=True)
    assert done.returncode == status, done.stdout + done.stderr
    return done


class Environment:
    """A new virtual environment, outside the checkout."""

    def __init__(self, folder, *requirements):
        self.folder = folder
        venv.create(folder / "env", symlinks=True)
        self.install(*requirements)

    def install(self, *requirements):
        pip = sys.executable, "-m", "pip", "--python", self.folder / "env/bin/python"
        call(*pip, "install", "--no-compile", *requirements, cwd=self.folder)

    def __call__(self, program, *arguments, status=0):
        return call(self.folder / "env/bin" / program, *arguments, cwd=self.folder, status=status)

    def run(self, out, *arguments):
        done = self("mallotus", "run", *arguments, "--days", "3", "--out", out)
        return xr.load_dataset(self.folder / out / "results.nc"), done.stderr


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clone")
    call("git", "clone", "--quiet", ROOT, folder, cwd=folder)
    call("make", ".typing", cwd=folder)  # litter, as in a checkout that has been worked in
    for litter in ("runs/latest/results.nc", "coupler/__pycache__/model.pyc"):
        (folder / litter).parent.mkdir(parents=True)
        (folder / litter).touch()
    return folder


@pytest.fixture(scope="module")
def built(clone, tmp_path_factory):
    """The sdist, and the wheel that is built from it."""
    folder = tmp_path_factory.mktemp("dist")
    call(sys.executable, "-m", "build", "--outdir", folder, clone, cwd=folder)
    return {"sdist": next(folder.glob("*.tar.gz")), "wheel": next(folder.glob("*.whl"))}


@pytest.fixture(scope="module")
def installed(built, tmp_path_factory):
    return Environment(tmp_path_factory.mktemp("wheel"), built["wheel"])


def tracked(clone, *folders):
    return set(call("git", "ls-files", *folders, cwd=clone).stdout.splitlines())


def test_the_sdist_holds_only_committed_files(built, clone):
    with tarfile.open(built["sdist"]) as sdist:
        held = {name.partition("/")[2] for name in sdist.getnames()}
    assert held - tracked(clone) == {"PKG-INFO"}
    assert {"LICENSE", "CITATION.cff"} <= held


def test_the_wheel_holds_the_packages_with_their_data_and_types_and_nothing_else(built, clone):
    with zipfile.ZipFile(built["wheel"]) as wheel:
        names = {name for name in wheel.namelist() if not name.endswith("/")}
    record = {name for name in names if ".dist-info/" in name}
    compiled = {name for name in names if name.endswith(".so")}
    sources = {f"mallotus/{name}" for name in tracked(clone, *PACKAGES)}
    kernels = {name.removesuffix(".pyx") for name in sources if name.endswith(".pyx")}
    assert names - record - compiled == {n for n in sources if not n.endswith((".pyx", ".pxi"))}
    assert {name.partition(".")[0] for name in compiled} == kernels
    assert {f"{kernel}.pyi" for kernel in kernels} <= names
    assert {f"mallotus/{package}/py.typed" for package in PACKAGES} <= names
    assert any(name.endswith("/LICENSE") for name in record)


def test_the_wheel_names_no_folder_of_this_machine(built, clone):
    folders = [ROOT, clone, Path(sys.base_prefix, "include"), Path(*clone.parts[:2])]
    with zipfile.ZipFile(built["wheel"]) as wheel:
        for name in wheel.namelist():
            assert not [f for f in folders if f"{f}/".encode() in wheel.read(name)], name


@pytest.mark.parametrize("route", ROUTES)
def test_it_runs_once_installed(route, installed, built, clone, tmp_path):
    source = {**built, "git": f"git+{clone.as_uri()}"}[route]
    environment = installed if route == "wheel" else Environment(tmp_path, source)
    results, _ = environment.run("first", "--step", "1 d")
    assert results.sizes["time"] == 4
    assert results.capelin_biomass.max() > 0


def test_it_works_on_the_oldest_libraries_that_it_declares(built, clone, tmp_path):
    project = tomllib.loads((clone / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = (project["optional-dependencies"][name] for name in ("bmi", "zarr", "experiments"))
    declared = [*project["dependencies"], *(each for extra in extras for each in extra)]
    assert all(">=" in each for each in declared)
    pinned = (each.replace(">=", "==") for each in declared)
    oldest = Environment(
        tmp_path, "--only-binary=:all:", built["wheel"], *pinned, "pytest-xdist", "hypothesis"
    )
    oldest("pytest", "-q", "-n2", *(clone / "tests" / name for name in ON_THE_OLDEST.split()))
    oldest("python", "-c", "import mallotus.coupler.bmi")
    oldest("mallotus", "ensemble", "--seeds", "2", "--days", "10", "--workers", "2", "--out", "two")


def test_an_editor_sees_the_types_of_parameters(installed):
    (installed.folder / "typed.py").write_text(
        "from mallotus.components import AdultsWithReserves, KolaAnomaly, Krill\n"
        "from mallotus.couplings import barents_sea\n"
        "reveal_type(Krill().recruitment)\n"
        "reveal_type(AdultsWithReserves().mass_exponent)\n"
        "reveal_type(barents_sea().parameters)\n"
        "Krill(recruitmnet=1)\n"
        "Krill(recruitment=[1])\n"
        "KolaAnomaly()\n"
    )
    python = installed.folder / "env/bin/python"
    command = sys.executable, "-m", "mypy", "--python-executable", python, "typed.py"
    said = call(*command, cwd=installed.folder, status=1).stdout.replace("builtins.", "")
    assert said.count('Revealed type is "float"') == 2
    assert 'Revealed type is "dict[str, Any]"' in said
    assert 'did you mean "recruitment"' in said
    assert 'expected "float"' in said
    assert 'Missing named argument "temperatures"' in said


def test_a_missing_extra_names_its_install_command(installed):
    done = installed("python", "-c", "import mallotus.coupler.bmi", status=1)
    assert "pip install 'mallotus[bmi]'" in done.stderr


def test_a_third_party_adds_a_component_and_a_coupling(installed, tmp_path):
    assert "fjord" not in installed("mallotus", "list").stdout
    installed.install(shutil.copytree(ROOT / "tests/install/fjord", tmp_path / "fjord"))
    listed = installed("mallotus", "list").stdout
    assert "A small fjord under ice" in listed
    assert "The same ice cover everywhere" in listed
    assert "share under ice" in installed("mallotus", "describe", "SteadyIce").stdout
    assert "SteadyIce" in installed("mallotus", "describe", "frozen-fjord").stdout
    for out, arguments, cover in [
        ("own", ["frozen-fjord"], 0.75),
        ("swapped", ["--swap", "ice=SteadyIce", "--set", "ice.cover=0.5"], 0.5),
    ]:
        ice = installed.run(out, *arguments)[0].ice
        assert ice.min() == ice.max() == cover


def test_without_openmp_it_gives_the_same_bits_on_one_thread(installed, built, tmp_path):
    option = "--config-settings=cmake.define.CMAKE_DISABLE_FIND_PACKAGE_OpenMP=ON"
    serial = Environment(tmp_path, "--no-deps", option, built["sdist"])
    serial.install("mallotus")  # its dependencies, which must not see the option
    (alone, said), (threaded, unsaid) = (
        environment.run("threads", "--threads", "2") for environment in (serial, installed)
    )
    assert f"Warning: This Mallotus was {ONE_THREAD}" in said
    assert ".py" not in said
    assert ONE_THREAD not in unsaid, "this compiler has no OpenMP to compare with"
    xr.testing.assert_equal(alone, threaded)

    script = (  # the results hold maps in single precision, so compare the whole state too
        "import numpy; from mallotus.couplings import reed_balchen_1982 as model;"
        "s = model().start(threads=2); s.advance(days=250); numpy.savez('state', **s.save().arrays)"
    )
    for environment in (serial, installed):
        environment("python", "-c", script)
    with np.load(serial.folder / "state.npz") as a, np.load(installed.folder / "state.npz") as b:
        assert a.files == b.files != []
        assert [name for name in a.files if a[name].tobytes() != b[name].tobytes()] == []
