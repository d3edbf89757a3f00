"""The science: one submodel a file. Their shared vocabulary is in `variables`."""

from mallotus.components._observations.assessments import Assessment, read_cod, read_herring
from mallotus.components._observations.catches import Catches, read_catches
from mallotus.components._observations.folder import Observations, read_observations
from mallotus.components._observations.survey import Survey, read_survey
from mallotus.components._observations.temperatures import Temperatures, read_temperatures
from mallotus.components._sea.barents import barents_grid
from mallotus.components.capelin.adults import Adults
from mallotus.components.capelin.comfort import ComfortBehaviour
from mallotus.components.capelin.drifting_larvae import DriftingLarvae
from mallotus.components.capelin.eggs import Eggs
from mallotus.components.capelin.energy_budget import EnergyBudget
from mallotus.components.capelin.evolving.behaviour import EvolvedBehaviour
from mallotus.components.capelin.evolving.population import EvolvedPopulation
from mallotus.components.capelin.evolving.stock import EvolvingCapelin
from mallotus.components.capelin.growth import LinearGrowth
from mallotus.components.capelin.individuals import CapelinIndividuals
from mallotus.components.capelin.initial import AverageStock, SurveyedStock, TypicalStock
from mallotus.components.capelin.larvae import Larvae
from mallotus.components.capelin.migration import SeasonalMigration
from mallotus.components.capelin.optimal.behaviour import OptimalBehaviour
from mallotus.components.capelin.reserves import AdultsWithReserves
from mallotus.components.capelin.spawning_ground import SpawningGround
from mallotus.components.capelin.temperature_rules import TemperatureRules
from mallotus.components.capelin.wisconsin import WisconsinGrowth
from mallotus.components.fishery.fleet import Fleet
from mallotus.components.fishery.harvest import WinterHarvest
from mallotus.components.fishery.quota import Escapement, FixedQuota, ShareOfStock
from mallotus.components.fishery.recorded import RecordedLandings
from mallotus.components.fishery.seasonal import SeasonalFleet
from mallotus.components.fishery.survey import SimulatedSurvey
from mallotus.components.physics.bottom import Bottom
from mallotus.components.physics.climate import ConstantAnomaly, KolaAnomaly
from mallotus.components.physics.hydrodynamics import BoxCurrents
from mallotus.components.physics.ice import IceArc
from mallotus.components.physics.light import Sunlight
from mallotus.components.physics.sea_currents import SeaCurrents
from mallotus.components.physics.sea_ice import SeaIce
from mallotus.components.physics.sea_temperature import SeaTemperature
from mallotus.components.physics.temperature import AdvectedTemperature
from mallotus.components.physics.years import BenignStart, YearlyDraws
from mallotus.components.plankton.copepods import Copepods
from mallotus.components.plankton.index import ZooplanktonIndex
from mallotus.components.plankton.krill import Krill
from mallotus.components.plankton.seasonal import SeasonalZooplankton
from mallotus.components.predators.assessed_cod import AssessedCod
from mallotus.components.predators.cod import CodPools
from mallotus.components.predators.herring import YoungHerring
from mallotus.components.predators.individual_cod.component import CodIndividuals
from mallotus.components.predators.mammals import Mammals
from mallotus.components.predators.risk import PredationRisk

__all__ = [
    "Adults",
    "AdultsWithReserves",
    "AdvectedTemperature",
    "AssessedCod",
    "Assessment",
    "AverageStock",
    "BenignStart",
    "Bottom",
    "BoxCurrents",
    "CapelinIndividuals",
    "Catches",
    "CodIndividuals",
    "CodPools",
    "ComfortBehaviour",
    "ConstantAnomaly",
    "Copepods",
    "DriftingLarvae",
    "Eggs",
    "EnergyBudget",
    "Escapement",
    "EvolvedBehaviour",
    "EvolvedPopulation",
    "EvolvingCapelin",
    "FixedQuota",
    "Fleet",
    "IceArc",
    "KolaAnomaly",
    "Krill",
    "Larvae",
    "LinearGrowth",
    "Mammals",
    "Observations",
    "OptimalBehaviour",
    "PredationRisk",
    "RecordedLandings",
    "SeaCurrents",
    "SeaIce",
    "SeaTemperature",
    "SeasonalFleet",
    "SeasonalMigration",
    "SeasonalZooplankton",
    "ShareOfStock",
    "SimulatedSurvey",
    "SpawningGround",
    "Sunlight",
    "Survey",
    "SurveyedStock",
    "TemperatureRules",
    "Temperatures",
    "TypicalStock",
    "WinterHarvest",
    "WisconsinGrowth",
    "YearlyDraws",
    "YoungHerring",
    "ZooplanktonIndex",
    "barents_grid",
    "read_catches",
    "read_cod",
    "read_herring",
    "read_observations",
    "read_survey",
    "read_temperatures",
]
