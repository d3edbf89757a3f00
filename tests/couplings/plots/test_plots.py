import io

import numpy as np
import pytest
import xarray as xr
from kits.reports import MARKUP, Frost, capelin_days, meadow

from mallotus.coupler import ParameterError
from mallotus.coupler.report._plots.graticule import graticule
from mallotus.coupler.report._plots.style import number, pretty_units
from mallotus.couplings import plots

DAILY_KT = 4 * (0 + 1 + 2 + 3 + 4) * 1e8 / 1e9  # rows, g m-2 by column, m2 a cell, g a kt


@pytest.fixture(scope="module")
def weed():
    return meadow(ice=Frost()).run(days=4)


def test_totals_are_densities_times_area(weed):
    (axes,) = plots.stock_totals(weed).axes
    assert axes.get_ylabel() == "kt"
    np.testing.assert_allclose(axes.lines[0].get_ydata(), DAILY_KT * np.arange(5))


def test_fates_show_the_sum_of_each_flow(weed):
    summed = plots.fates(weed).axes[1]
    assert [bar.get_width() for bar in summed.patches] == pytest.approx([4 * DAILY_KT])


def test_the_stock_line_meets_the_annual_table_and_has_the_survey_beside_it():
    run = capelin_days().assign(survey_biomass_kt=("year", [1234.0]))
    line, _, survey = plots.stock_through_time(run).axes[0].lines
    assert line.get_ydata()[0] == pytest.approx(run["capelin_biomass_kt"].item())
    assert list(survey.get_ydata()) == [1234]


def test_numbers_by_age_meet_the_annual_table():
    run = capelin_days()
    table = plots.numbers_by_age(run).axes[0].collections[0].get_array()
    assert table[1, 0] == pytest.approx(run["recruits_billions"].item())
    assert table[1:, 0].sum() == pytest.approx(run["capelin_number_billions"].item())


def test_each_age_peaks_at_its_commonest_length():
    run = capelin_days()
    ridge = plots.age_length(run).axes[0].patches[2].get_data()
    numbers = run["capelin_number_at_age"].isel(time=0, age=2).sum("maturity").values
    assert ridge.values.argmax() == numbers.argmax()
    assert list(ridge.edges) == list(range(23))


def test_rates_are_the_annual_columns():
    columns = {f"{rate}_per_year": ("year", [n]) for n, rate in enumerate("MFg", 1)}
    figure = plots.rates(capelin_days().assign(columns))
    drawn = {axes.get_title("left")[0]: axes.lines[0].get_ydata()[0] for axes in figure.axes}
    assert drawn == {"M": 1, "F": 2, "g": 3}


def test_a_map_has_its_values_coast_and_ice_edge(weed):
    mesh, coast, ice = plots.map_of(weed, "weed", date="2000-01-03").axes[0].collections
    assert mesh.get_array()[1].tolist() == [0, 2, 4, 6, 8]
    assert [x.tolist() for x in coast.get_segments()] == [[[10, 0], [10, 10]], [[0, 10], [10, 10]]]
    assert {y for face in ice.get_segments() for _, y in face} == {30}


def test_a_current_gets_arrows():
    run = capelin_days()
    arrows, sea = plots.map_of(run, "current").axes[0].collections[-1], run["sea"].values > 0
    np.testing.assert_array_equal(arrows.V[sea.ravel()], run["current_y"].values[sea])


def test_the_graticule_round_a_pole_is_circles_and_rays():
    x, y = np.meshgrid(*[np.arange(60) - 29.5] * 2)
    lon, lat = np.degrees(np.arctan2(x, -y)), 90 - np.hypot(x, y) / 2
    lines = list(graticule(xr.Dataset({"lon": (("y", "x"), lon), "lat": (("y", "x"), lat)})))
    ((circle,), (ray,)) = ([p - 29.5 for n, p in lines if n == name] for name in ("80°N", "60°E"))
    np.testing.assert_allclose(np.hypot(*circle.T), 20, atol=0.05)
    along = np.hypot(*ray.T)[:, None] * [np.sqrt(3) / 2, -1 / 2]
    np.testing.assert_allclose(ray, along, atol=0.1)  # cells


def test_names_of_runs_are_not_mathematics(weed):
    runs = {MARKUP[:-1]: weed, "_second": weed}
    figure = plots.stock_totals(runs)
    assert figure.legends[0].get_texts()[1].get_text() == "_second"
    for drawn in (figure, plots.coupling_graph(runs)):
        drawn.savefig(io.BytesIO(), format="svg")  # $\frac$ would not parse


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (plots.numbers_by_age, "needs capelin_number_at_age"),
        (lambda run: plots.fates(run, stock="wed"), "No stock is named 'wed'. Did you mean 'weed'"),
        (lambda run: plots.map_of(run, "ise"), "No map is named 'ise'. Did you mean 'ice'"),
        (lambda run: plots.map_of(run, "ice", date="1999-01-01"), "from 2000-01-01 to 2000-01-05"),
        (lambda run: plots.map_of(run, "ice", date="May"), "'May' is no date"),
        (lambda run: plots.stock_totals("runs/a"), "Read a folder with"),
    ],
)
def test_what_cannot_be_drawn_is_explained(weed, call, message):
    with pytest.raises((plots.NothingToPlotError, ParameterError), match=message):
        call(weed)


def test_units_and_numbers_are_printed_as_in_a_paper():
    assert [*map(pretty_units, ["g m-2", "Gg", "1e-3", "degC"])] == ["g m⁻²", "kt", "1e-3", "°C"]
    assert [*map(number, [-0.0, 0.12345, 123.4])] == ["0", "0.123", "123"]
