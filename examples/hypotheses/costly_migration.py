"""Reed & Balchen (1982, 3.4 b): a costly migration gives poorer eggs, and fewer larvae live."""

import sys

import numpy as np
from matplotlib.figure import Figure

from mallotus.components import AdultsWithGonads
from mallotus.couplings import reed_balchen_1982

model = reed_balchen_1982().swap(adults=AdultsWithGonads())

if __name__ == "__main__":
    years = int(sys.argv[1]) if sys.argv[1:] else 8  # two generations
    figure = Figure(layout="constrained")
    axes = figure.subplots()
    for cost in (0, 0.3, 1.5):  # swimming is free, costs what it does, or five times that
        results = model.set({"adults.swimming_cost": cost}).run(
            years=years, output_every="12 months"
        )
        axes.plot(results.year, results.capelin_biomass_kt, label=f"a swimming cost of {cost}")
        last = results.isel(time=-1, year=-1)
        ripeness = 1 - last.gonad_shortfall.sum() / last.spawning_females.sum()
        survival = np.divide(last.graduates.sum(), last.hatchlings.sum())
        print(
            f"cost {cost}: gonads {ripeness:.0%} full, {survival:.2%} of the larvae live, "
            f"and the stock is {last.capelin_biomass_kt:,.0f} kt"
        )
    axes.set(xlabel="year", ylabel="October biomass (kt)", ylim=0)
    axes.legend()
    figure.savefig("costly_migration.png")
