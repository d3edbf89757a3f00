"""Small models whose maps and budgets are known exactly, and a reader of report pages."""

import base64
import json
import zlib
from functools import cache
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np

from mallotus.components.variables import ICE
from mallotus.coupler import Grid, Model, Variable, component, parameter, state, stock
from mallotus.couplings import reed_balchen_1982

MARKUP = "x</script><img src=x onerror=alert(1)> $\\frac$ & 鱼"


@component
class Weed:
    """Weed that grows by `rate` times the number of its column."""

    rate: float = parameter(1, "g m-2 d-1", "growth", source=MARKUP)
    weed = stock(Variable("weed", "g m-2", MARKUP, substance="wet mass"), "g m-2")

    def step(self, now):
        grown = self.rate * now.days * now.grid.wet * np.arange(now.grid.shape[1])
        now.add(self.weed, grown, flow=MARKUP)


@component
class Frost:
    """Ice on the last row."""

    ice = state(ICE, "1")

    def step(self, now):
        cover = np.zeros(now.grid.shape)
        cover[-1] = 1
        now[self.ice] = cover


def meadow(shape=(4, 5), name="meadow", **more):
    """Cells of 10 km, with land in the first corner."""
    wet = np.ones(shape, bool)
    wet[0, 0] = False
    grid = Grid.box(shape, "10 km", wet=wet)
    return Model(grid, name=name, step="1 d", start="2000-01-01", weed=Weed(), **more)


@cache
def capelin_days():
    """Three days of the 1982 model; copy before changing."""
    return reed_balchen_1982().run(days=3)


class Page(HTMLParser):
    """A report's text, tags, figures and maps."""

    def __init__(self, path):
        super().__init__()
        self.text, self.tags, self.atlas = "", [], None
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        tag, attributes = self.tags[-1] if self.tags else ("", {})
        if attributes.get("id") == "atlas" and data.strip():
            self.atlas = json.loads(data)
        elif tag not in ("script", "style"):
            self.text += data

    @property
    def sections(self):
        return {attributes["id"] for tag, attributes in self.tags if tag == "section"}

    @property
    def figure_text(self):
        images = [a["src"].partition(",")[2] for tag, a in self.tags if tag == "img"]
        return [text for x in images for text in ElementTree.XML(base64.b64decode(x)).itertext()]


def unpacked(animation):
    """A animation's levels, shaped (frame, block with sea)."""
    steps = np.frombuffer(zlib.decompress(base64.b64decode(animation["data"])), np.uint8)
    return steps.reshape(animation["frames"], -1).cumsum(axis=1, dtype=np.uint8)
