"""The 1982 model with a fixed quota in place of a share of the stock, and no mammals."""

import matplotlib.pyplot as plt

from mallotus.components import FixedQuota
from mallotus.coupler.io import budget_table
from mallotus.couplings import reed_balchen_1982

original = reed_balchen_1982()
model = original.swap(quota=FixedQuota(amount="0.05 Mt")).without("mammals")

if __name__ == "__main__":
    for label, variant in {"share of the stock": original, "fixed quota": model}.items():
        results = variant.run(days=14)
        landed = budget_table(results).query("stock == 'capelin_biomass' and flow == 'landed'")
        print(f"{label}: {-landed.amount.sum():.0f} kt landed in the first two weeks")
        results.fleet_catch_taken.plot(label=label)
    plt.gca().set(xlabel="", ylabel="landed so far (kt)")
    plt.legend()
    plt.savefig("landings.png")
