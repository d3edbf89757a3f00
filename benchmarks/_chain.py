"""The work of the overhead benchmark, which every framework does and the bare loop does alone."""

import numpy as np

COMPONENTS, SHAPE = 11, (25, 25)


def bare(steps):
    """The first component counts days in each cell, and each of the rest adds one to its input."""
    count = value = np.zeros(SHAPE)
    for _ in range(steps):
        value = count = count + 1.0
        for _ in range(COMPONENTS - 1):
            value = value + 1.0
    return value
