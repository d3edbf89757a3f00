"""What all starting stocks have."""

import attrs
import numpy as np
import scipy
from numpy.typing import ArrayLike

from mallotus.components import variables as v
from mallotus.components._shared.home_sea import note_if_away
from mallotus.components._shared.patches import round_patch
from mallotus.coupler import ParameterError, Step, Variable, parameter, shows
from mallotus.coupler.arrays import Array

_CUT = 3  # standard deviations; no fish is farther from the mean length of its age


def require_capelin_classes(part: object, variable: Variable, usual: Variable) -> None:
    """Refuse a renaming that gave a variable other classes than its usual ones."""
    if variable.axes != usual.axes:
        raise ParameterError(
            f"{type(part).__name__} works only in the capelin's ages and lengths, and "
            f"{variable.name!r} has others. Choose another component for this species."
        )


@attrs.frozen(kw_only=True, slots=False)
class Start:
    """Where the fish are, and the youngest of them."""

    centre: tuple[float, float] = parameter(
        (33, 74),
        "degree",
        "longitude and latitude of the stock's middle",
        bounds=(-180, 360),
        assumed="the middle of the sea",
    )
    radius: float = parameter(
        200e3,
        "m",
        "standard deviation of the distance from it",
        bounds=(10e3, 1e7),
        assumed="a patch some 800 km across",
    )
    zero_group: float = parameter(
        1.5e12, "1", "number aged 0", assumed="about what the 1982 model recruits"
    )
    zero_group_length: float = parameter(
        3.5,
        "cm",
        "their mean length",
        bounds=(1, 10),
        assumed="the middle of 2-7 cm, Reed & Balchen 1982, 3.3",
    )
    length_spread: float = parameter(
        0.7,
        "cm",
        "standard deviation of a made-up age's length",
        bounds=(0.1, 5),
        assumed="so that the ages hardly overlap",
    )

    def start(self, now: Step) -> None:
        note_if_away(now)

    @shows(v.INITIAL_SPREAD, "1", constant=True)
    def spread(self, now: Step) -> Array:
        return round_patch(now.grid, self.centre, self.radius)

    def cohorts(self, numbers: ArrayLike, lengths: ArrayLike) -> Array:
        """By (age, length), from age 0: normal about each mean (cm), and cut in both tails."""
        ages, classes = self.numbers.variable.axes  # type: ignore[attr-defined]
        edges = (np.array(classes.edges) - np.array(lengths)[:, None]) / self.length_spread
        shares = np.diff(scipy.special.ndtr(np.clip(edges, -_CUT, _CUT)))
        if len(shares) > len(ages) or not shares.any(axis=1).all():
            raise ParameterError(
                f"{type(self).__name__} would start with fish aged {len(shares) - 1} and "
                f"{np.max(lengths):g} cm long, but its classes end at {len(ages) - 1} and "
                f"{classes.edges[-1]:g} cm. Make them younger or shorter."
            )
        by_age = np.array(numbers)[:, None] * shares / shares.sum(axis=1, keepdims=True)
        return np.pad(by_age, ((0, len(ages) - len(by_age)), (0, 0)))
