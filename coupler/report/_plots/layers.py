"""What can be mapped in some results, and on which colour scale."""

import math
from collections.abc import Iterable, Iterator

import attrs
import cmocean
import numpy as np
import xarray as xr
from matplotlib.colors import Colormap, LogNorm, Normalize

from mallotus.coupler.report._plots import style
from mallotus.coupler.report._plots.results import Values, blocks
from mallotus.coupler.report._topics import leads

ICE_EDGE_COVER = 0.15  # the usual definition of ice extent
_MOST_CLASSES = 6  # that are mapped one by one
_PATCHY = 30  # a peak this many times the mean calls for a logarithmic scale
_DECADES = 4
_ICE = "sea_ice_area_fraction"
_COLOURS = {"sea_water_temperature": "thermal", _ICE: "ice"}


@attrs.frozen(eq=False)
class Layer:
    """One map through time: a scalar, or a vector of two parts, whose length is then shown."""

    name: str
    title: str
    parts: tuple[xr.DataArray, ...]

    @property
    def about(self) -> dict[str, str]:
        """The variable's attributes."""
        return self.parts[0].attrs

    @property
    def units(self) -> str:
        """Its units as they are printed."""
        units = style.pretty_units(self.about["units"])
        if self.about.get("substance") == "individuals":
            return f"individuals {units}".removesuffix(" 1")
        return "dimensionless" if units == "1" else units

    @property
    def is_amount(self) -> bool:
        """Whether its classes add up."""
        return "substance" in self.about or self.about.get("kind") in ("stock", "amount")

    @property
    def constant(self) -> bool:
        """Whether one frame serves for the whole run."""
        return "time" not in self.parts[0].dims

    def frames(self, records: Values) -> Iterator[Values]:
        """The maps at these records, a few at a time, shaped (time, y, x)."""
        parts = [part.expand_dims("time") for part in self.parts] if self.constant else self.parts
        for read in zip(
            *(blocks(p, None if self.constant else records) for p in parts), strict=True
        ):
            classes = [dim for dim in read[0].dims if dim not in ("time", "y", "x")]
            pool = xr.Variable.sum if self.is_amount else xr.Variable.mean
            maps = [(pool(x, classes, skipna=False) if classes else x).values for x in read]
            yield np.hypot(*maps) if len(maps) == 2 else maps[0]

    def frame(self, record: int) -> Values:
        """The map at one record."""
        return np.asarray(next(self.frames(np.array([record])))[0])

    def along(self) -> list["Layer"]:
        """A vector's parts along x and y; nothing for a scalar."""
        return [attrs.evolve(self, parts=(part,)) for part in self.parts if len(self.parts) == 2]


@attrs.frozen
class Scale:
    """A colour scale. A logarithmic one gives its first colour to all below `low`."""

    low: float
    high: float
    log: bool = False
    colours: str = "deep"

    @property
    def norm(self) -> Normalize:
        """The same for matplotlib."""
        return (
            LogNorm(self.low, self.high, clip=True) if self.log else Normalize(self.low, self.high)
        )

    @property
    def colormap(self) -> Colormap:
        """One of cmocean's, which are even in lightness and safe for the colour-blind."""
        colormap: Colormap = cmocean.cm.cmap_d[self.colours]
        return colormap


def layers_of(run: xr.Dataset) -> dict[str, Layer]:
    """Every gridded variable by name, the stocks first, and its classes if they are few."""
    found: list[Layer] = []
    for key, array in run.data_vars.items():
        if not ({"y", "x"} <= set(array.dims) and "kind" in array.attrs and array.size):
            continue
        name, title = str(key), style.sentence(array.attrs["long_name"])
        parts: tuple[xr.DataArray, ...] = (array,)
        if title.endswith((" along x", " along y")) and {f"{name[:-1]}{s}" for s in "xy"} <= {*run}:
            if name.endswith("y"):
                continue
            name, title = name.removesuffix("_x"), title.removesuffix(" along x")
            parts = (array, run[f"{name}_y"])
        found += _by_class(Layer(name, title, parts))
    found.sort(key=lambda x: (not leads(x.name), x.about["kind"] != "stock"))
    return {layer.name: layer for layer in found}


def ice_of(layers: Iterable[Layer]) -> Layer | None:
    """The ice cover, if there is one."""
    return next((layer for layer in layers if layer.about.get("standard_name") == _ICE), None)


def scale_of(layer: Layer, frames: Iterable[Values]) -> Scale:
    """A scale that spans all these frames."""
    low, high, summed, count = math.inf, -math.inf, 0.0, 0
    for block in frames:
        low = float(np.fmin.reduce(block, axis=None, initial=low))
        high = float(np.fmax.reduce(block, axis=None, initial=high))
        sample = block[:, ::3, ::3]  # enough to judge patchiness by
        summed, count = summed + float(np.nansum(sample)), count + int(np.isfinite(sample).sum())
    if low > high:
        low = high = 0.0
    colours = _COLOURS.get(layer.about.get("standard_name", ""), "haline")
    if colours == "ice":
        low, high = 0.0, max(high, 1.0)
    elif len(layer.parts) == 2:
        low, colours = 0.0, "speed"
    elif layer.is_amount and low >= 0:
        low, colours = 0.0, "matter"
        if high * count > _PATCHY * summed and high > 1e-30:
            return Scale(high / 10**_DECADES, high, True, colours)
    return Scale(low, high if high > low else low + (abs(low) or 1), False, colours)


def _by_class(layer: Layer) -> Iterator[Layer]:
    array = layer.parts[0]
    axes = [dim for dim in array.dims if dim not in ("time", "y", "x")]
    pooled = "all classes" if layer.is_amount else "mean of classes"
    yield attrs.evolve(layer, title=f"{layer.title}, {pooled}") if axes else layer
    if len(axes) == 1 and array.sizes[axes[0]] <= _MOST_CLASSES:
        axis = array[axes[0]]
        labels = axis.attrs.get("flag_meanings", "").split() or [
            f"{axis.name} {value:g} {axis.attrs['units']}".removesuffix(" 1")
            for value in axis.values
        ]
        for n, label in enumerate(labels):
            yield Layer(
                f"{layer.name}:{label}",
                f"{layer.title}, {label.replace('_', ' ')}",
                tuple(part.isel({axes[0]: n}) for part in layer.parts),
            )
