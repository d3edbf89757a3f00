"""The built-in climatology against stations, the Kola section and the satellites' ice extent.

It also repeats the fits, so it prints the constants that `front.py` and `ice_cover.py` hold.
"""

import sys

import attrs
import cmocean
import numpy as np
import pandas as pd
from _checks import DATA, FIGURES, finish, report
from matplotlib.figure import Figure
from matplotlib.path import Path
from scipy.optimize import least_squares

from mallotus.components import barents_grid, read_temperatures
from mallotus.components._sea import front, hydrography, ice_cover
from mallotus.components._sea.atlas import MID_MONTHS
from mallotus.components._sea.hydrography import KOLA_NORMAL, kola_anomaly, temperature
from mallotus.coupler import Grid

LAYER, BOTTOM = (50, 200), (np.inf, np.inf)
# About NSIDC's Barents region, as lon, lat: Norway, Svalbard, Franz Josef Land, Novaya Zemlya,
# Vaygach and the mainland.
REGION = Path(
    [(19, 69.5), (16.5, 76.6), (18, 79.7), (27, 80.1), (45, 80.6), (65, 81), (68, 76.7), (60, 75.7),
     (55.5, 73.5), (55, 72), (60, 69.8), (61, 68), (45, 64), (30, 64)]
)  # fmt: skip
EDGE = 0.15  # the cover above which a cell counts towards the extent


def rms(errors: np.ndarray) -> float:
    """The root mean square."""
    return float(np.sqrt(np.mean(np.square(errors))))


def at_stations(grid: Grid, field: np.ndarray, rows: pd.DataFrame) -> np.ndarray:
    """A field at stations. One that this grid has on land takes the nearest sea cell."""
    values = grid.sample(field, rows.lon_degE.values, rows.lat_degN.values)
    for i in np.flatnonzero(np.isnan(values)):
        distance = grid.distance_from(rows.lon_degE.iloc[i], rows.lat_degN.iloc[i])
        values[i] = field[grid.wet][distance[grid.wet].argmin()]
    return values


def modelled(grid: Grid, layer: tuple[float, float]) -> np.ndarray:
    """The temperature at each station on its date."""
    values = np.empty(len(stations))
    for date, rows in stations.groupby("date"):
        field = temperature(grid, layer, date.day_of_year + 0.5, kola_anomaly(kola, date))
        values[rows.index] = at_stations(grid, field, rows)
    return values


def check_stations() -> None:
    """The errors at every resolution."""
    for km in (10, 20, 40, 80):
        grid = barents_grid(km)
        error = modelled(grid, LAYER) - stations.temp_50_200m_degC
        figure = f"RMS {rms(error):.2f}, bias {error.mean():+.2f} degC, {len(error)} stations"
        report(f"50-200 m at {km} km", figure, rms(error) < 1 if km == 20 else None)
        error = modelled(grid, BOTTOM) - stations.bottom_temp_degC
        report(f"bottom at {km} km", f"RMS {rms(error):.2f}, bias {error.mean():+.2f} degC")


def cross_validate(grid: Grid) -> None:
    """Refit the front without each year, and without each area, and predict what was left out."""
    plain = modelled(grid, LAYER) - at_stations(grid, front.sharpening(grid), stations)
    plain -= stations.temp_50_200m_degC.values
    report("50-200 m without sharpening", f"RMS {rms(plain):.2f} degC")

    def errors(constants: np.ndarray) -> np.ndarray:
        trial = front.Front(*constants)
        return plain + at_stations(grid, front.sharpening(grid, trial), stations)

    def fit(used: np.ndarray) -> np.ndarray:
        guess = np.array([100, 1, 100, 0.5, 0.1, 0.3, 50])
        return least_squares(lambda x: errors(x)[used], guess, x_scale=guess, ftol=1e-5).x

    report("fitted", str(front.Front(*(float(f"{x:.3g}") for x in fit(stations.index.values)))))
    area = np.digitize(stations.lat_degN, [73, 76]) * 2 + (stations.lon_degE > 28)
    for name, folds in {"year": stations.year.values, "area": area.values}.items():
        left_out = [errors(fit(folds != fold))[folds == fold] for fold in np.unique(folds)]
        each = ", ".join(f"{rms(error):.2f}" for error in left_out)
        report(f"cross-validated by {name}", f"RMS {rms(np.concatenate(left_out)):.2f} ({each})")


def fit_bottom(grid: Grid) -> None:
    """Fit the cooling of the bottom water, which leaves the upper 200 m alone."""
    profiles = hydrography._BOTTOM_WATER, hydrography._ATLANTIC_LAYER
    dense, reach = (np.interp(grid.depth, *profile) for profile in profiles)
    share = at_stations(grid, dense * reach * front.under_atlantic(grid), stations)
    error = modelled(grid, BOTTOM) - stations.bottom_temp_degC.values
    report("fitted bottom cooling", f"{front.BOTTOM_COOLING + share @ error / (share @ share):.2f}")


def check_sections(grid: Grid) -> None:
    """The front along 30 E, and the seasons at the Kola section. Neither is fitted."""
    lat = np.arange(72, 79.01, 0.25)
    mean = np.mean([temperature(grid, (50, 50), day) for day in MID_MONTHS], axis=0)
    along = grid.sample(mean, np.full_like(lat, 30), lat)
    for steps in (1, 4):
        drop = (along[:-steps] - along[steps:]) / (steps / 4)
        figure = f"{drop.max():.1f} degC a degree at {lat[drop.argmax()] + steps / 8:.1f} N"
        report(f"front along 30 E at 50 m, over {steps / 4:g} degree", figure)
    lat = np.linspace(70.5, 72.5, 5)
    fields = (temperature(grid, (0, 200), day) for day in MID_MONTHS)
    error = np.array([grid.sample(f, np.full(5, 33.5), lat).mean() for f in fields]) - KOLA_NORMAL
    report("Kola section's normal months", f"RMS {rms(error):.2f}, bias {error.mean():+.2f} degC")


def region_area(grid: Grid) -> np.ndarray:
    """Each cell's area if it is sea within the region, km2."""
    inside = REGION.contains_points(np.column_stack([grid.lon.ravel(), grid.lat.ravel()]))
    return inside.reshape(grid.shape) * grid.wet * grid.area / 1e6


def check_ice() -> None:
    """Mean monthly extents, with each month's own Kola anomaly and with none."""
    observed = extents.groupby("month").extent_km2.mean().values
    report("observed extent, 1000 km2", str(np.round(observed / 1000).astype(int)))
    for km in (10, 20, 40, 80):
        grid = barents_grid(km)
        area = region_area(grid)
        every = pd.Series(
            area[ice_cover.ice(grid, row.day, row.anomaly) > EDGE].sum()
            for row in extents.itertuples()
        )
        normal = [area[ice_cover.ice(grid, day) > EDGE].sum() for day in MID_MONTHS]
        means = {"the Kola series": every.groupby(extents.month).mean(), "no anomaly": normal}
        for name, mean in means.items():
            worst = np.abs(mean - observed).max()
            figure = f"worst {worst:,.0f} km2; {np.round(np.array(mean) / 1000).astype(int)}"
            report(f"ice at {km} km with {name}", figure, worst < 200e3 if km == 20 else None)
        if km == 20:
            both = pd.DataFrame({"model": every, "real": extents.extent_km2})
            departures = both - both.groupby(extents.month).transform("mean")
            figure = f"RMS {rms(every - extents.extent_km2):,.0f} km2, departures correlate at "
            report("single months", f"{figure}{departures.corr().iloc[0, 1]:.2f}")
            report("area of the region", f"{area.sum():,.0f} km2")


def fit_ice(grid: Grid) -> None:
    """Fit the edge to all months, and to each half of the years to predict the other."""
    area = region_area(grid)

    def errors(constants: np.ndarray, rows: pd.DataFrame) -> np.ndarray:
        edge = ice_cover._Edge(*constants)
        covers = (ice_cover._cover(grid, r.day, r.anomaly, edge) for r in rows.itertuples())
        return np.array([area[cover > EDGE].sum() for cover in covers]) - rows.extent_km2.values

    def fit(rows: pd.DataFrame) -> np.ndarray:
        guess = attrs.astuple(ice_cover._FITTED)
        return least_squares(errors, guess, diff_step=0.05, xtol=1e-3, args=(rows,)).x

    report("fitted", str(ice_cover._Edge(*fit(extents).round().tolist())))
    early, late = extents[extents.year < 1994], extents[extents.year >= 1994]
    left_out = np.concatenate([errors(fit(late), early), errors(fit(early), late)])
    report("single months, cross-validated by halves", f"RMS {rms(left_out):,.0f} km2")


def draw(grid: Grid) -> None:
    """Maps for the docs."""
    figure = Figure(figsize=(10, 6.2), layout="constrained")
    panels = figure.subplots(2, 3)
    layers = {"surface": (0, 0), "50-200 m": LAYER, "bottom": BOTTOM}
    for row, (month, day) in zip(panels, {"March": 74, "September": 258}.items(), strict=True):
        for axes, (name, layer) in zip(row, layers.items(), strict=True):
            field = np.where(grid.wet, temperature(grid, layer, day), np.nan)
            image = axes.pcolormesh(field, vmin=-2, vmax=10, cmap=cmocean.cm.thermal)
            axes.set(title=f"{month}, {name}", xticks=[], yticks=[], aspect=1, facecolor="0.8")
        for anomaly, style in {-1: ":", 0: "-", 1: "--"}.items():
            cover = np.where(grid.wet, ice_cover.ice(grid, day, anomaly), np.nan)
            row[0].contour(cover, [EDGE], colors="w", linestyles=style, linewidths=1)
    figure.colorbar(image, ax=panels, label="Temperature, °C", shrink=0.7, extend="max")
    figure.savefig(FIGURES / "climatology.png", dpi=90)


if not DATA.exists():
    sys.exit(f"This study needs the real data in {DATA}.")
kola = read_temperatures(DATA / "stock" / "kola_temperature.csv")
stations = pd.read_csv(DATA / "stations" / "stations.csv", parse_dates=["date"])
extents = pd.read_csv(DATA / "stock" / "ice_extent.csv").query("1979 <= year <= 2008")
extents = extents.dropna().reset_index(drop=True)
extents["day"] = MID_MONTHS[extents.month - 1]
extents["anomaly"] = [
    kola.at(r.year, r.month) - KOLA_NORMAL[r.month - 1] for r in extents.itertuples()
]

check_stations()
cross_validate(barents_grid(20))
fit_bottom(barents_grid(20))
check_sections(barents_grid(20))
check_ice()
fit_ice(barents_grid(20))
draw(barents_grid(20))
finish()
