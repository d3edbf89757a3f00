"""Time, units, grids, errors and random numbers: what all the rest stands on."""
