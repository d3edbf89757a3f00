"""Fixtures that run command lines in an empty folder."""

import sys
from pathlib import Path

import pytest

from mallotus.cli import main

POND = '''\
from mallotus.coupler import Grid, Model, Variable, component, parameter, stock

@component
class Frogs:
    """Frogs [/bold] :frog: that arrive steadily."""

    arrival: float = parameter(2, "d-1", "newcomers", bounds=(0, 100), source="Pond 1900")
    frogs = stock(Variable("frogs", "1", position=None, substance="individuals"), "1")

    def step(self, now):
        now.add(self.frogs, self.arrival * now.days, flow="arrived [red]")

@component
class Faulty:
    def step(self, now):
        return 1 / 0

model = Model(Grid.box((2, 2)), name="[/pond]", frogs=Frogs())
'''


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    """Work in an empty folder, but for the script of a tiny model."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    for name in ("FORCE_COLOR", "TTY_COMPATIBLE"):
        monkeypatch.delenv(name, raising=False)
    Path("pond.py").write_text(POND)


@pytest.fixture
def mallotus(capsys):
    """Run a command line; give what it printed, with runs of spaces made one."""

    def call(*arguments, status=0):
        with pytest.raises(SystemExit) as stop:
            main(list(arguments))
        printed = capsys.readouterr()
        assert stop.value.code == status, printed.err
        return printed._replace(
            out="\n".join(" ".join(line.split()) for line in printed.out.splitlines())
        )

    return call


@pytest.fixture
def refused(mallotus):
    """Run a command line that is bad input; give its one message."""

    def call(*arguments):
        message = mallotus(*arguments, status=2).err
        assert message.startswith("Error: ")
        assert "Traceback" not in message
        return message

    return call
