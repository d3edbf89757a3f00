"""Time a year's backward pass on the Barents Sea, beside its NumPy twin, and find its memory.

The seasons are made up, but every array changes each day and feeding has three outcomes.
An update is one state in one cell on one day. Building the stages is timed apart.
"""

import argparse
import time

import numpy as np
from _kernels import KERNELS, TWINS, replaced
from _timing import apart, peak_memory

from mallotus.components import barents_grid
from mallotus.components.capelin._shared.moves import MOVES, neighbours_of
from mallotus.components.capelin.optimal.solver import follow, solve
from mallotus.components.capelin.optimal.stage import Stage

YEAR = (20, 30, 365)  # km, states, days
SIZES = [YEAR, (40, 30, 365), (10, 30, 365), (20, 15, 365), (20, 60, 365), (20, 30, 730)]


class Year:
    """A band of food that goes north in summer, risk in the south, and spawning on its coast."""

    def __init__(self, resolution, states, days):
        grid = barents_grid(resolution)
        self.neighbours, self.days = neighbours_of(grid.wet), days
        self.lat, self.lon = grid.lat[grid.wet], grid.lon[grid.wet]
        self.ground = grid.coastal[grid.wet] & (self.lat < 71.5)
        self.size = np.linspace(0.2, 1, states)
        self.terminal = np.outer(self.size, np.ones(len(self.lat)))
        self.building = 0.0  # s

    def stage(self, day):
        """A day's changes of state are the same share of the axis, however many its classes."""
        begin = time.perf_counter()
        summer = np.sin(np.pi * day / 365) ** 2
        food = summer * np.exp(-(((self.lat - 72 - 6 * summer) / 3) ** 2))
        warmth = np.exp(0.07 * (78 - self.lat))
        current = 0.3 * np.stack([np.sin(self.lon / 3 + day / 9), np.cos(self.lat + day / 7)])
        speed = np.linalg.norm(MOVES[:, :, None] - current, axis=1)  # cells a day
        scale = len(self.size) * self.size**0.7
        net = np.array([0, 0.02, 0.05])[:, None] * food - 0.001 * warmth
        stage = Stage(
            gain=net[:, None] * scale[:, None],
            chance=np.stack([(1 - food) ** 2, 2 * food * (1 - food), food**2])[:, None],
            survival=1 - np.outer(0.002 / self.size**0.3, warmth * (1 + summer)),
            effort=0.001 * warmth * np.expm1(speed),
            cost=scale,
            speed=speed,
            top_speed=1 + self.size,
            spawning=3 * self.ground * np.exp(-(((day % 365 - 90) / 20) ** 2)),
            fecundity=self.size * (self.size > 0.6),
        )
        self.building += time.perf_counter() - begin
        return stage

    def timed(self, function, *arguments, **options):
        """The result of a pass, and its seconds without those spent building stages."""
        self.building, begin = 0.0, time.perf_counter()
        result = function(*arguments, **options)
        return result, time.perf_counter() - begin - self.building

    def solve(self, threads=1):
        given = self.stage, self.days, self.neighbours, self.terminal
        return self.timed(solve, *given, threads=threads)

    def earned_by(self, policy):
        """The offspring and terminal fitness of one fish in each state and cell."""
        fish, offspring = np.ones_like(self.terminal), 0
        for day, choices in enumerate(policy.choices):
            fate = follow(fish, choices, self.stage(day), self.neighbours, self.size)
            fish, offspring = fate.alive, offspring + fate.offspring.sum()
        return offspring + (fish * self.terminal).sum()

    def solve_with(self, backward, threads):
        """The policy, the seconds spent in that function, and those of the whole pass."""
        calls = []

        def clocked(*arguments, **options):
            begin = time.perf_counter()
            result = backward(*arguments, **options)
            calls.append(time.perf_counter() - begin)
            return result

        with replaced({"backward": clocked}):
            policy, seconds = self.solve(threads)
        return policy, sum(calls), seconds


def measure(size, repeats):
    """The cells, the least seconds and the process's peak memory in MB."""
    year = Year(*size)
    seconds = min(year.solve()[1] for _ in range(repeats))
    return len(year.lat), seconds, peak_memory()


def scaling(repeats):
    print("  km   cells  states  days  seconds  ns per update  peak MB")
    for size in SIZES:
        cells, seconds, peak = apart(measure, size, repeats)
        km, states, days = size
        each = 1e9 * seconds / (cells * states * days)
        print(f"{km:4}{cells:8}{states:8}{days:6}{seconds:9.2f}{each:15.2f}{peak:9.0f}")


def against_twin(repeats):
    """Each goes through `solve`, whose checks are the same for all and are timed apart."""
    year, times = Year(*YEAR), []
    for _ in range(repeats):
        policy, *one = year.solve_with(KERNELS["backward"], 1)
        _, *two = year.solve_with(KERNELS["backward"], 2)
        plain, *twin = year.solve_with(TWINS["backward"], 1)
        times.append((twin, one, two))
    np.testing.assert_allclose(policy.fitness, plain.fitness, rtol=1e-10)
    least = np.min(times, axis=0)
    print("20 km, 30 states     backward pass, s  ratio  with checks, s  ratio")
    for name, row in zip(
        ("NumPy twin", "kernel, 1 thread", "kernel, 2 threads"), least, strict=True
    ):
        ratios = least[0] / row
        print(f"  {name:19}{row[0]:16.2f}{ratios[0]:7.1f}{row[1]:16.2f}{ratios[1]:7.1f}")
    print(f"  choices that differ: {np.count_nonzero(policy.choices != plain.choices)}")
    print(f"  building the stages: {year.building:.2f} s")

    earned, seconds = year.timed(year.earned_by, policy)
    miss = earned / policy.fitness.sum() - 1
    print(f"  forward pass: {seconds:.2f} s; earned / promised - 1 = {miss:.1e}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=1)
    repeats = parser.parse_args().repeats
    scaling(repeats)
    against_twin(repeats)


if __name__ == "__main__":
    main()
