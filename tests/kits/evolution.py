"""Populations with made-up genomes."""

import numpy as np

from mallotus.components.capelin.evolving import genome
from mallotus.components.capelin.evolving.network import Senses
from mallotus.components.capelin.evolving.population import EvolvedPopulation


def population_on(grid, genomes=None, **changes):
    """As if evolved on a grid in moves of 20 km and 3 days; by default, with random genomes."""
    if genomes is None:
        genomes = genome.at_random(np.random.default_rng(1), 40, grid.shape)
    settings = {"cell": 20e3, "days": 3.0, "threshold": 0.87, "senses": Senses()} | changes
    return EvolvedPopulation(
        genomes=genomes, lon=grid.lon, lat=grid.lat, angle=grid.angle, **settings
    )
