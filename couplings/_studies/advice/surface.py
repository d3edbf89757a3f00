"""The distribution of the spawning stock under any catch, from a few members.

Counting members would leave a 5% tail to the luck of one or two. Instead they are spread evenly
over the plausible errors, a polynomial is fitted to them, and that is asked many times.
"""

import math

import numpy as np
from scipy.special import ndtri

from mallotus.coupler.arrays import Array
from mallotus.couplings._studies.advice.winter import MONTHS, TRIED, Member

FEWEST_MEMBERS = 4
_REACH = 3.0  # standard deviations; 99% of all pairs of errors lie within it
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))
_DRAWS = 2**14
_OFFSET = 1.0  # kt, added before the logarithm, since a member may have no spawners


def spread_members(count: int, seed: int) -> list[Member]:
    """Members on a sunflower's spiral, each with an equal area of the errors' plane."""
    random = np.random.default_rng(seed)
    angle = random.uniform(0, 2 * math.pi) + _GOLDEN_ANGLE * np.arange(count)
    places = _REACH * np.sqrt((np.arange(count) + 0.5) / count) * np.exp(1j * angle)
    return [Member(float(z.real), float(z.imag), int(random.integers(2**63))) for z in places]


class Surface:
    """Fitted to `samples`, which holds `Winter.sample` for each member.

    `error` is the members' scatter about it, as a standard deviation of the log spawning stock.
    It is a model's own randomness and any lack of fit, and with `model_error` makes a third error.
    """

    def __init__(self, members: list[Member], samples: Array, model_error: float) -> None:
        from scipy.stats import qmc  # slow to import

        unfished = samples[:, :1]
        catches = unfished[..., :1, -1:] * np.array(TRIED)[:, None, None]
        lost = unfished - samples[:, 1:]
        cost = np.divide(lost, catches, out=np.ones_like(lost), where=catches > 0)
        known = np.hstack([np.log(unfished + _OFFSET), cost])
        degree = 1 if len(members) < 10 else 2 if len(members) < 20 else 3
        places = np.array([(member.capelin, member.cod) for member in members])
        terms = _terms(places[:, 0], places[:, 1], degree)
        weights = np.tensordot(np.linalg.pinv(terms), known, 1)
        misses = (known - np.tensordot(terms, weights, 1))[:, 0, 0, -1]
        self.error = math.sqrt(misses @ misses / (len(members) - len(weights)))

        # Sobol's points, moved to the middles of their strata.
        points = qmc.Sobol(3, scramble=False).random(_DRAWS) + 0.5 / _DRAWS
        capelin, cod, scatter = ndtri(points).T
        drawn = np.tensordot(_terms(capelin, cod, degree), weights, 1)
        growing = np.sqrt(np.linspace(0, 1, MONTHS))  # as a random walk does
        drawn[:, 0, 0] += math.hypot(self.error, model_error) * np.outer(scatter, growing)
        order = drawn[:, 0, 0, -1].argsort()  # np.interp is much faster on sorted values
        drawn = np.moveaxis(drawn[order], 0, -1).copy()
        self._unfished = np.maximum(np.exp(drawn[0]) - _OFFSET, 0)
        self._cost = drawn[1:]  # what each amount falls by for a tonne caught

    def winters(self, catch: float) -> Array:
        """Equally likely outcomes of `Winter.follow`, along the last axis."""
        return np.asarray(
            self._unfished - catch * (self._mix(catch)[:, None, None] * self._cost).sum(axis=0)
        )

    def spawning(self, catch: float) -> Array:
        """Equally likely spawning stocks (kt); below 0 where there are too few for the catch."""
        cost = (self._mix(catch) * self._cost[:, 0, -1]).sum(axis=0)
        return np.asarray(self._unfished[0, -1] - catch * cost)

    def _mix(self, catch: float) -> Array:
        """The weight of each tried catch, in each draw."""
        with np.errstate(divide="ignore"):
            share = catch / self._unfished[0, -1] if catch else self._unfished[0, -1]
        return np.array([np.interp(share, TRIED, row) for row in np.eye(len(TRIED))])

    def risk(self, catch: float, limit: float) -> float:
        """The chance that less than a limit (kt) spawns."""
        return float(np.mean(self.spawning(catch) < limit))

    def largest_catch(self, limit: float, risk: float) -> int:
        """The largest catch, in whole kt, that keeps within a risk; 0 if none does."""
        safe, unsafe = 0, 1
        while self.risk(unsafe, limit) <= risk:
            safe, unsafe = unsafe, 2 * unsafe
        while unsafe - safe > 1:
            middle = (safe + unsafe) // 2
            safe, unsafe = (middle, unsafe) if self.risk(middle, limit) <= risk else (safe, middle)
        return safe


def _terms(capelin: Array, cod: Array, degree: int) -> Array:
    powers = [(i, j) for i in range(degree + 1) for j in range(degree + 1 - i)]
    return np.column_stack([capelin**i * cod**j for i, j in powers])
