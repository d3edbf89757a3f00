"""Where cod swim (Huse et al. 2004, Eqs 7 and 8)."""

import attrs
import numpy as np

from mallotus.components._shared import compass
from mallotus.components._shared.compass import NORTH, SOUTH, Vector
from mallotus.components._shared.routes import way_to
from mallotus.components._shared.super_individuals import PAPER
from mallotus.components.equations import in_season
from mallotus.coupler import Members, Step, parameter
from mallotus.coupler.arrays import Array

_PLACE, _SHARE = (-180, 360), (0, 1)
_FULL_CIRCLE = 360


@attrs.frozen(kw_only=True, slots=False)
class CodMovement:
    """Seasonal headings between two temperatures, and the mature cod's journey to Lofoten."""

    winter_heading: float = compass.heading(202.5, "DC_w: heading in winter")
    summer_heading: float = compass.heading(337.5, "DC_s: heading in summer")
    winter_speed: float = compass.relative_speed(0.05, "VC_w: relative speed in winter")
    summer_speed: float = compass.relative_speed(0.05, "VC_s: relative speed in summer")
    coldest: float = compass.threshold(1, "TC_l: below this at 200 m, cod head south")
    warmest: float = compass.threshold(8, "TC_u: above this at 200 m, cod head north")
    winter_start: float = compass.winter_start()
    summer_start: float = compass.summer_start()
    top_speed: float = parameter(1, "s-1", "D_max, in body lengths", bounds=(0, 10), source=PAPER)
    retreat_speed: float = parameter(
        0.5,
        "1",
        "relative speed out of water that is too cold or too warm",
        bounds=_SHARE,
        assumed="enough to stem the currents",
    )
    wander_without_prey: bool = parameter(
        False, "1", "cod that meet no capelin swim off in a random direction", source=PAPER
    )
    wander_speed: float = parameter(
        1, "1", "their relative speed", bounds=_SHARE, assumed="a search at top speed"
    )
    scarcest_prey: float = parameter(
        1e-3,
        "g m-2",
        "capelin any thinner count as none",
        assumed="a continuum is nowhere quite empty",
    )
    maturing_length: float = parameter(75, "cm", "cod this long go to spawn", source=PAPER)
    spawning_ground: tuple[float, float] = parameter(
        (13.5, 68.3),
        "degree",
        "longitude and latitude; on a grid without it, the nearest sea",
        bounds=_PLACE,
        assumed="Lofoten",
    )
    feeding_ground: tuple[float, float] = parameter(
        (30, 73.5),
        "degree",
        "the middle of the starting map, to which spawners return",
        bounds=_PLACE,
        assumed="autumn surveys find cod all over the shelf from 70 to 79 N, Fall et al. 2018",
    )
    arrival_distance: float = parameter(
        100e3,
        "m",
        "a journey ends this near its goal",
        assumed="the grounds are regions, not points",
    )
    journey_speed: float = parameter(
        0.35, "1", "relative speed to and from spawning", bounds=_SHARE, assumed="there by March"
    )
    departure_day: float = compass.season_start(335, "mature cod set out, on 1 December")
    return_day: float = compass.season_start(105, "they turn back, on 15 April")
    home_day: float = compass.season_start(166, "their journey is over, on 15 June")

    def relative_velocity(
        self, now: Step, fish: Members, length: Array, temperature: Array, capelin: Array
    ) -> Vector:
        """Each cod's mean velocity in the step, over D_max."""
        seasons = self.winter_start, self.summer_start
        journey = self.departure_day, self.return_day, self.home_day
        return compass.through_seasons(
            now,
            seasons + journey,
            lambda day: self.on_day(now, fish, day, length, temperature, capelin),
        )

    def on_day(
        self,
        now: Step,
        fish: Members,
        day: float,
        length: Array,
        temperature: Array,
        capelin: Array,
    ) -> Vector:
        """The same by the rules of one day. A later rule here overrides an earlier one."""
        winter = in_season(day, self.winter_start, self.summer_start)
        heading = np.full(
            len(length), self.winter_heading if winter else self.summer_heading, float
        )
        speed = np.full(len(length), self.winter_speed if winter else self.summer_speed, float)
        wandering, going = np.zeros((2, len(length)), bool)

        if self.wander_without_prey:
            wandering = capelin <= self.scarcest_prey
            heading[wandering] = _FULL_CIRCLE * fish.chance(now, "wandering")[wandering]
            speed[wandering] = self.wander_speed
        for beyond, away in (
            (temperature < self.coldest, SOUTH),
            (temperature > self.warmest, NORTH),
        ):
            heading[beyond], speed[beyond], wandering[beyond] = away, self.retreat_speed, False
        x, y = compass.towards(now, fish, heading)

        if in_season(day, self.departure_day, self.home_day):
            outward = in_season(day, self.departure_day, self.return_day)
            goal = self.spawning_ground if outward else self.feeding_ground
            way_x, way_y = map(fish.at, way_to(now.grid, goal, self.arrival_distance))
            going = (length >= self.maturing_length) & ((way_x != 0) | (way_y != 0))
            x[going], y[going] = way_x[going], way_y[going]
            speed[going], wandering[going] = self.journey_speed, False
        x, y = compass.relative_velocity(now, fish, (x, y), speed, straight=wandering | going)
        scale = np.where(wandering, compass.as_if_daily(now), 1)
        return x * scale, y * scale
