"""Made-up tables for the components that need some, and values that make the slow ones quick."""

from kits.evolution import population_on
from mallotus.components import Assessment, Catches, Survey, Temperatures
from mallotus.coupler.testing import small_sea

MADE_UP_SURVEY = Survey(
    "made up",
    ((2000, 1, 9.25, 2e11, 3.0), (2000, 2, 13.25, 1e11, 9.0), (2000, 3, 16.25, 2e10, 20.0)),
)
MADE_UP_KOLA = Temperatures(
    "made up",
    tuple((year, month, 3 + month / 6) for year in range(1999, 2004) for month in range(1, 13)),
)
MADE_UP_COD = Assessment(
    "made up",
    tuple(
        (year, age, 1e9 / age, age / 100, 0, 0, 0) for year in range(2000, 2005) for age in (3, 4)
    ),
)
EVOLVED = population_on(small_sea())
SETTINGS = {
    "AssessedStock": {"assessment": MADE_UP_COD},
    "EvolvedBehaviour": {"population": EVOLVED},
    "KolaAnomaly": {"temperatures": MADE_UP_KOLA},
    "RecordedLandings": {"catches": Catches("made up", ((2000, 900.0), (2001, 700.0)))},
    "SurveyedStock": {"survey": MADE_UP_SURVEY},
    "YearlyDraws": {"stochastic": True},
    # These are for speed.
    "AdvectedTemperature": {"spin_up": 30},
    "CapelinIndividuals": {"count": 300},
    "CodIndividuals": {"count": 300},
    "EvolvingCapelin": {"founders": 200, "cap": 300, "founder_mass": (10, 25)},
    "OptimalBehaviour": {"states": 5, "lifespan": 2, "travel_speed": "2 km/d"},
}
