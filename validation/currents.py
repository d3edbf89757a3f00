"""The built-in currents against a chart of the real ones, and the drift of a tracer from Finnmark.

Run it with `python validation/currents.py`. It draws docs/figures/currents.png.
"""

import cmocean
import numpy as np
import pandas as pd
import pyproj
import xarray as xr
from _checks import DATA, FIGURES, finish, report, worst_closure
from matplotlib.figure import Figure

from mallotus.components._sea import steering
from mallotus.components._sea.barents import FINEST, barents_grid
from mallotus.components._sea.circulation import currents
from mallotus.components._shared.home_sea import CRS
from mallotus.coupler import Grid, Model, Step, Variable, component, stock
from mallotus.coupler.arrays import Array

RESOLUTIONS = (10, 20, 40, 80)  # km
TARGETS = {"Atlantic": 0.8, "Arctic": 0.6}
FIELDS = ("upper", "surface")
SHELF = 500  # m
SECONDS_A_DAY = 86_400
RELEASE_DEGREES_EAST = (22, 31)
RELEASE_WIDTH = 50e3  # m from the coast
TRACER = Variable("tracer", "m-2", substance="individuals", typical=1)


@component
class Tracer:
    """Starts evenly spread off Finnmark, and drifts with the surface current."""

    density = stock(TRACER, "m-2")

    def start(self, now: Step) -> None:
        now[self.density] = release(now.grid)

    def step(self, now: Step) -> None:
        now.drift(self.density, currents(now.grid)[1] * SECONDS_A_DAY)


def release(grid: Grid) -> Array:
    """The cells whose centres are near the coast of Finnmark, by the finest grid's coast."""
    fine, (west, east) = barents_grid(FINEST / 1000), RELEASE_DEGREES_EAST
    coast = fine.coastal & (fine.lat > 70) & (fine.lat < 72) & (fine.lon > west) & (fine.lon < east)
    places = zip(fine.lon[coast], fine.lat[coast], strict=True)
    distance = np.min([grid.distance_from(*place) for place in places], axis=0)
    return 1.0 * (grid.wet & (distance < RELEASE_WIDTH))


def segments() -> pd.DataFrame:
    """The straight pieces of the chart's arrows: their middles, and their steps on the map."""
    points, projection = pd.read_csv(DATA / "stations" / "current_arrows.csv"), pyproj.Proj(CRS)
    points["x"], points["y"] = projection(points.long, points.lat)
    points[["dx", "dy"]] = points.groupby("group")[["x", "y"]].diff()
    points["lon"], points["lat"] = projection(
        points.x - points.dx / 2, points.y - points.dy / 2, inverse=True
    )
    return points[np.hypot(points.dx, points.dy) > 0]


def directions(km: int, arrows: pd.DataFrame) -> None:
    """Report the shares of the segments that the currents follow, and the speeds."""
    grid = barents_grid(km)
    for name, current in zip(FIELDS, currents(grid), strict=True):
        centred = grid.to_centres(current)
        u, v = (grid.sample(part, arrows.lon, arrows.lat) for part in centred)
        turn = np.abs(np.angle((u + 1j * v) / (arrows.dx + 1j * arrows.dy), deg=True))
        turn[(u == 0) & (v == 0)] = 180  # still water follows no arrow
        for kind, target in TARGETS.items():
            inside = (arrows.type == kind).to_numpy() & ~np.isnan(turn)
            off, length = turn[inside], np.hypot(arrows.dx, arrows.dy)[inside]
            report(
                f"{km} km, {name}, {kind}",
                f"{np.mean(off < 90):.0%} of {off.size} within 90 degrees "
                f"({np.average(off < 90, weights=length):.0%} by length), "
                f"{np.mean(off < 45):.0%} within 45",
                bool(np.mean(off < 90) >= target),
            )
        speed = 100 * np.hypot(*centred)
        cores = {"North Cape": (26, 71.3), "the slope at 71 N": (17, 71), "at 78.5 N": (9, 78.5)}
        report(
            f"{km} km, {name}, cm/s",
            f"shelf median {np.median(speed[grid.wet & (grid.depth < SHELF)]):.1f}, "
            + "".join(
                f"{where} {speed[grid.distance_from(*place) < 60e3].max():.0f}, "
                for where, place in cores.items()
            )
            + f"fastest face {100 * np.abs(current).max():.0f}",
        )


def transports() -> None:
    """Report the depth-integrated flow through two sections."""
    grid = barents_grid(FINEST / 1000)
    stream = steering.transport(grid).reshape(grid.face_shape[1:])[:-1, :-1] / steering.SVERDRUP

    def at(lon: float, lat: float) -> float:
        return float(stream.flat[grid.distance_from(lon, lat).argmin()])

    inflow = at(19, 74.45) - at(*steering.MAINLAND)
    report("Norway to Bear Island", f"{inflow:.1f} Sv", 1.5 < inflow < 2.5)
    report("West Spitsbergen Current", f"{at(5, 79) - at(*steering.SPITSBERGEN):.1f} Sv")


def drift(km: int) -> xr.Dataset:
    """Report where a tracer released on 1 May is on 1 October."""
    grid = barents_grid(km)
    results = Model(grid, start="2001-05-01", tracer=Tracer()).run(days=153)
    first, last = (np.nan_to_num(results.tracer[n].values) * grid.area for n in (0, -1))
    share = last / first.sum()
    lon, lat = pyproj.Proj(CRS)(
        *(np.average(along, weights=share) for along in np.meshgrid(grid.x, grid.y)), inverse=True
    )
    # Novaya Zemlya's crest parts the Barents Sea from the Kara Sea.
    kara = grid.lon > np.interp(grid.lat, (69.5, 71, 72, 73.5, 75, 77), (61, 56, 54, 55.5, 58, 68))
    west, east = grid.lon < 30, (grid.lon >= 40) & ~kara
    middle = ~(west | east | kara)
    report(
        f"{km} km, tracer east of 30 E on 1 October",
        f"centre {lat:.1f} N {lon:.1f} E; west of 30 E {share[west].sum():.0%}, 30-40 E "
        f"{share[middle].sum():.0%}, east of 40 E {share[east].sum():.0%}, Kara Sea "
        f"{share[kara].sum():.0%}, off the grid {abs(1 - share.sum()):.0%}",
        bool(share[middle | east].sum() > 0.8),
    )
    report(f"{km} km, tracer north of 72 N", f"{share[grid.lat > 72].sum():.0%}")
    report(f"{km} km, tracer still in its first cells", f"{share[first > 0].sum():.0%}")
    gap = worst_closure(results)
    report(f"{km} km, gap in its budget", f"{gap:.0e}", gap < 1e-10)
    return results


def draw(km: int, results: xr.Dataset) -> None:
    """Map the two currents and the tracer."""
    grid = barents_grid(km)
    x, y = grid.x / 1000, grid.y / 1000
    figure = Figure(figsize=(14, 5.5), layout="constrained")
    *maps, last = panels = figure.subplots(1, 3)
    for axes, title, current in zip(maps, ("Top 200 m", "Surface"), currents(grid), strict=True):
        u, v = np.where(grid.wet, 100 * grid.to_centres(current), np.nan)
        mesh = axes.pcolormesh(x, y, np.hypot(u, v), vmin=0, vmax=30, cmap=cmocean.cm.speed)
        axes.streamplot(x, y, u, v, density=2.4, color="0.15", linewidth=0.4, arrowsize=0.6)
        axes.set_title(title)
    figure.colorbar(mesh, ax=maps, label="cm s$^{-1}$", location="bottom", shrink=0.4, extend="max")
    mesh = last.pcolormesh(x, y, results.tracer[-1], vmin=0, vmax=0.5, cmap=cmocean.cm.tempo)
    last.contour(x, y, release(grid), [0.5], colors="tab:orange", linewidths=1)
    last.set_title("A tracer on 1 October, released in the outline on 1 May")
    figure.colorbar(
        mesh, ax=last, label="share of its first density", location="bottom", extend="max"
    )
    for axes in panels:
        axes.set(facecolor="0.6", aspect=1, xticks=[], yticks=[])
    for degrees, levels in ((grid.lon, range(10, 70, 10)), (grid.lat, (70, 75, 80))):
        last.clabel(last.contour(x, y, degrees, levels, colors="0.4", linewidths=0.3), fontsize=7)
    figure.savefig(FIGURES / "currents.png", dpi=85)


if __name__ == "__main__":
    transports()
    chart = segments()
    for resolution in RESOLUTIONS:
        directions(resolution, chart)
    draw(20, {resolution: drift(resolution) for resolution in RESOLUTIONS}[20])
    finish()
