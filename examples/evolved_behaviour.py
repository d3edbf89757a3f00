"""Let capelin evolve, save them, and have their behaviour steer the capelin of huse-2004."""

import argparse

from mallotus import components as c
from mallotus.couplings import huse_1998, huse_2004, plots

model = huse_1998()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--evolve", type=int, default=10_957, help="days of evolution")
    parser.add_argument("--days", type=int, default=365, help="days of huse-2004")
    parser.add_argument("--resolution", type=float, default=20, help="of huse-2004, km")
    parser.add_argument("--file", default="evolved.nc", help="where the population is saved")
    options = parser.parse_args()

    evolution = model.start()
    evolution.advance(days=options.evolve)
    population = c.EvolvedPopulation.of(evolution)
    population.save(options.file)
    print(f"Saved {len(population.genomes):,} strategies in {options.file}")

    by_rules = huse_2004(resolution=options.resolution)
    # The fish only sense this risk: it is still the cod that eat them.
    evolved = by_rules.add(risk=c.PredationRisk()).swap(
        behaviour=c.EvolvedBehaviour(population=options.file)
    )
    variants = {"temperature rules": by_rules, "evolved": evolved}
    runs = {label: variant.run(days=options.days) for label, variant in variants.items()}
    for label, results in runs.items():
        kt = (results.capelin_biomass.isel(time=-1) * results.cell_area).fillna(0) / 1e9
        lat, lon = (place.weighted(kt).mean() for place in (kt.lat, kt.lon))
        print(f"{label:18} {kt.sum():,.0f} kt of capelin, centred on {lat:.1f} N {lon:.1f} E")
    plots.map_of(runs, "capelin_biomass").savefig("evolved_behaviour.png")


if __name__ == "__main__":
    main()
