"""A package of plug-ins, some of them broken, laid out as an installer would leave it."""

import sys

MODULE = '''
from mallotus.components import Krill
from mallotus.coupler import Grid, Model, component
from mallotus.components import IceArc as _Ice

@component
class Herring:
    """Herring, [bold]in brackets[/bold]."""

@component
class Fleet:
    """A name that is taken."""

@component
class _Private:
    pass

class Plain:
    pass

def fjord():
    """A fjord."""
    return Model(Grid.box((3, 3)), name="fjord", ice=_Ice())

def failing():
    return 1 / 0

def empty():
    return None
'''

ENTRY_POINTS = """
[mallotus.couplings]
fjord = fjord_models:fjord
failing = fjord_models:failing
empty = fjord_models:empty
missing = fjord_nowhere:model
[mallotus.components]
all = fjord_models
Sprat = fjord_models:_Private
plain = fjord_models:Plain
exiting = fjord_exit
"""


def install_plug_ins(folder, monkeypatch):
    record = folder / "fjord-1.0.dist-info"
    record.mkdir()
    (record / "METADATA").write_text("Metadata-Version: 2.1\nName: fjord\nVersion: 1.0\n")
    (record / "entry_points.txt").write_text(ENTRY_POINTS)
    (folder / "fjord_models.py").write_text(MODULE)
    (folder / "fjord_exit.py").write_text("raise SystemExit(3)")
    monkeypatch.syspath_prepend(folder)
    sys.modules.pop("fjord_models", None)
