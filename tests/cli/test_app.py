import inspect
import subprocess
import sys
from importlib.metadata import version

import pytest
import typer

from mallotus import couplings
from mallotus.cli import main
from mallotus.cli.app import app
from mallotus.coupler import experiments


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["--version"], f"mallotus {version('mallotus')}"),
        (["--help"], "describe"),
        (["run", "--help"], "--output-every"),
    ],
)
def test_help_and_version_leave_the_scientific_stack_alone(arguments, expected):
    command = [sys.executable, "-X", "importtime", "-m", "mallotus.cli", *arguments]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert expected in done.stdout
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numpy", "scipy", "pandas", "pint", "xarray", "networkx", "matplotlib"}


def test_a_usage_error_has_status_2(mallotus):
    assert (
        "Invalid value for '--years'"
        in mallotus("run", "--out", "r", "--years", "[/x]", status=2).err
    )


def test_a_fault_of_ours_is_not_passed_off_as_bad_input(monkeypatch):
    monkeypatch.setattr("mallotus.coupler.graphs.schedule_text", None)
    with pytest.raises(TypeError):
        main(["graph", "pond.py"])


@pytest.mark.parametrize(
    ("name", "function"),
    [
        ("advise", couplings.advise),
        ("hindcast", couplings.hindcast),
        ("calibrate", experiments.calibrate),
        ("sensitivity", experiments.sensitivity),
        ("ensemble", experiments.ensemble),
    ],
)
def test_a_command_has_the_defaults_of_its_function(name, function):
    declared = inspect.signature(function).parameters
    shown = {
        option.name: option.default
        for option in typer.main.get_command(app).commands[name].params
        if option.name in declared.keys() - {"model"} and option.default is not None
    }
    assert "seed" in shown
    assert shown == {key: declared[key].default for key in shown}
