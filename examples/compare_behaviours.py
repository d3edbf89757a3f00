"""Four behaviours in the same sea, side by side against the echoes at survey stations."""

import argparse
import sys

import matplotlib.pyplot as plt

from mallotus import components as c
from mallotus.coupler import DataError
from mallotus.couplings import barents_sea, measures

model = barents_sea().swap(behaviour=c.OptimalBehaviour()).set({"climate.variability": 0})
BEHAVIOURS = (c.OptimalBehaviour, c.ComfortBehaviour, c.TemperatureRules, c.SeasonalMigration)


def centre(biomass):
    """The longitude and latitude of the centre of mass, at each record."""
    weights = biomass.fillna(0)
    return [place.weighted(weights).mean(["y", "x"]) for place in (biomass.lon, biomass.lat)]


def date_and_centre(biomass):
    lon, lat = centre(biomass)
    return f"{biomass.time.dt.strftime('%d %b').item()} {lat:.1f} N {lon:.1f} E"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stations", nargs="?", help="a CSV file of stations")
    parser.add_argument("--days", type=int, default=1461, help="the last year is compared")
    options = parser.parse_args()
    if options.stations and options.days < 365:
        parser.error("The stations span a year. Give --days 365 or more.")
    observed = measures.read_stations(options.stations) if options.stations else None

    for behaviour in BEHAVIOURS:
        results = model.swap(behaviour=behaviour()).run(days=options.days, output_every="10 d")
        seasons = results.capelin_biomass[::-9][:4][::-1]
        print(f"{behaviour.__name__:18}", " | ".join(map(date_and_centre, seasons)))
        plt.plot(*centre(results.capelin_biomass[-37:]), ".-", label=behaviour.__name__)
        if observed is not None:
            found = measures.sample_stations(observed, results, model.grid, any_year=True)
            for season in found.survey.unique():
                score = measures.score_stations(found, season)
                rank, apart = score.rank_correlation, score.distance_km
                print(f"  {season}: rank correlation {rank:.2f}, centre {apart:.0f} km off")
    plt.gca().set(xlabel="°E", ylabel="°N", title="The stock's centre through the last year")
    plt.legend()
    plt.savefig("behaviours.png")
    if observed is None:
        print(
            "To score them, get the stations of Fall et al. 2018 (doi:10.5061/dryad.pv3rc1m) and "
            "name a CSV file of them with the columns survey, date, lon_degE, lat_degN and "
            "capelin_nasc_m2_per_nmi2."
        )


if __name__ == "__main__":
    try:
        main()
    except DataError as error:
        sys.exit(str(error))
