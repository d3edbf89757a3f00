"""Either cod eats either capelin, and either behaviour steers it."""

import pytest

from mallotus.cli import main
from mallotus.coupler.io import budget_table, open_results


@pytest.mark.parametrize(
    "swaps",
    [
        "cod=CodIndividuals",
        "behaviour=TemperatureRules",
        "adults=CapelinIndividuals",
        "adults=CapelinIndividuals cod=CodIndividuals behaviour=TemperatureRules",
    ],
)
def test_a_swap_on_the_command_line_runs_through_new_year_with_closed_budgets(tmp_path, swaps):
    options = [f"--swap={swap}" for swap in swaps.split()]
    plan = ["--start=1981-12-10", "--days=40", "--set=temperature.spin_up=700", "--no-report"]
    with pytest.raises(SystemExit, match=r"^0$"):
        main(["run", "reed-balchen-1982", *options, *plan, f"--out={tmp_path}"])

    with open_results(tmp_path) as results:
        table = budget_table(results)
        latitude = results.lat.weighted(results.capelin_biomass.fillna(0)).mean(["y", "x"]).values
    assert latitude[-1] < latitude[0] - 0.05  # both head south in winter; seeds differ by 0.01
    capelin = table.query("stock == 'capelin_biomass'").set_index("flow").amount
    assert (capelin[["eaten by cod", "eaten by mammals", "landed"]] < 0).all()
    for _, budget in table.groupby("stock"):
        terms = budget.set_index("flow").amount
        assert abs(terms.drop("closing").sum() - terms["closing"]) <= 1e-9 * terms.abs().max()
