"""Four harvest rules over 30 years in closed loop, with survey error, in made-up years.

Each October the rule sees a survey of the simulated stock, and its quota is fished in winter.
All rules meet the same herring, warmth and survey errors. It takes a few minutes.
"""

import argparse

import matplotlib.pyplot as plt

from mallotus.components import Escapement, FixedQuota, ShareOfStock, SimulatedSurvey
from mallotus.coupler.experiments import Engine, ensemble
from mallotus.couplings import barents_sea

LIMIT = 200  # kt of spawners
RULES = {
    "no fishing": FixedQuota(amount=0),
    "fixed, 400 kt": FixedQuota(amount=400),
    "share, 12.5%": ShareOfStock(share=0.125),
    "escapement": Escapement(limit=LIMIT),
}

model = barents_sea().add(survey=SimulatedSurvey())

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--years", type=int, default=30)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--workers", type=int, help="by default one a core; 0 for none")
    options = parser.parse_args()

    print("| Rule | Yield (kt a year) | Closed years | Risk | Median spawning stock (kt) |")
    print("|---|--:|--:|--:|--:|")
    with Engine(options.workers) as engine:
        for name, rule in RULES.items():
            runs = ensemble(
                model.swap(quota=rule),
                seeds=options.seeds,
                years=options.years,
                output_every="12 months",
                engine=engine,
            )
            if failures := [text for text in runs.failure.values if text]:
                raise SystemExit(f"A run with the rule {name!r} failed: {failures[0]}")
            years = runs.isel(year=slice(1, None))  # the first row is the start
            catch, spawning = years.catch_kt, years.spawning_biomass_kt
            closed = catch + years.unmet_quota_kt == 0
            print(
                f"| {name} | {catch.mean():.0f} | {closed.mean():.0%} "
                f"| {(spawning < LIMIT).mean():.0%} | {spawning.median():.0f} |"
            )
            plt.ecdf(spawning.values.ravel(), label=f"{name}: {catch.mean():.0f} kt a year")
    plt.axvline(LIMIT, color="black", linestyle="--", label="the limit")
    plt.gca().set(xlabel="spawning stock (kt)", ylabel="share of years with less")
    plt.legend()
    plt.savefig("harvest_rules.png")
