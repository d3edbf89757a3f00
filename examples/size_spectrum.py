"""A size spectrum with one class for all species, after Blanchard et al. (2014).

Its three species are made up. validation/size_spectrum.py gives it the twelve of the North Sea.
"""

from functools import cached_property

import attrs
import matplotlib.pyplot as plt
import numpy as np

from mallotus import coupler as m
from mallotus.coupler.arrays import ratio

W = np.geomspace(1e-3, 39851.3, 100)  # g
WIDTH = W[1] / W[0] - 1  # of a class, over its mass
ALL_W = np.r_[W[0] * (1 + WIDTH) ** np.arange(-118.0, 0), W]  # plankton are also far smaller
SIZES, ALL_SIZES = m.Axis(m.Trait("mass", "g"), W), m.Axis(m.Trait("plankton_mass", "g"), ALL_W)
FISH = m.Variable("fish", "g", axes=(SIZES,), position=None)
PREY = m.Variable("prey", "g", axes=(SIZES,), position=None)
PLANKTON = m.Variable("plankton", "g", axes=(ALL_SIZES,), position=None)
SEARCH, INTAKE, UPKEEP = 0.7166667, 2 / 3, 0.7  # powers of the mass


@m.component
class Plankton:
    """Biomass by size, which relaxes to a capacity."""

    rate: np.ndarray = attrs.field(default=10 * ALL_W ** (-1 / 3), repr=False)  # yr-1
    capacity: np.ndarray = attrs.field(default=2e10 * ALL_W**-0.05 * (ALL_W < 10), repr=False)
    initial: np.ndarray = attrs.field(default=np.zeros(len(ALL_W)), repr=False)
    biomass, opening = m.stock(PLANKTON, "g"), m.reads(PLANKTON, "g")  # before any was eaten

    def start(self, now):
        now[self.biomass] = self.initial

    def step(self, now):
        before, left, renewal = now[self.opening], now[self.biomass], self.rate * now.years
        grazed = ratio(before - left, before)  # it is grazed while it grows, so solve both at once
        after = (before + renewal * self.capacity) / (1 + renewal + grazed)
        now.add(self.biomass, after - left, flow="grown")


@m.component
class Species:
    """Fish that eat what is smaller, and grow and spawn on what each size really gets."""

    beta: float = m.parameter(100, "1", "preferred mass, predator over prey", assumed=True)
    sigma: float = m.parameter(1.3, "1", "lognormal width of that preference", assumed=True)
    gamma: float = m.parameter(
        1e-10, f"g^-{SEARCH} yr-1", "share of the sea searched", assumed=True
    )
    h: float = m.parameter(30, "g^(1/3) yr-1", "greatest intake", assumed=True)
    alpha: float = m.parameter(0.6, "1", "share assimilated", assumed=True)
    ks: float = m.parameter(3, "g^0.3 yr-1", "upkeep", assumed=True)
    z0: float = m.parameter(0.1, "yr-1", "background mortality", assumed=True)
    w_mat: float = m.parameter(100, "g", "at which half are mature", assumed=True)
    w_mat25: float = m.parameter(90, "g", "at which a quarter are", assumed=True)
    w_max: float = m.parameter(1000, "g", "greatest mass", assumed=True)
    R_max: float = m.parameter(1e11, "yr-1", "most recruits", assumed=True)
    overlap: np.ndarray = attrs.field(repr=False)  # with each species of fish
    initial: np.ndarray = attrs.field(repr=False)  # g by size
    fishing: np.ndarray = attrs.field(default=np.zeros((999, 1)), repr=False)  # by year and size

    biomass, opening = m.stock(FISH, "g"), m.reads(FISH, "g")
    prey = m.claims([PREY, PLANKTON], "g", by=(SIZES,))

    def start(self, now):
        now[self.biomass] = self.initial

    def claim(self, now):
        met = self.gamma * W**SEARCH * now.available(self.prey, self.preference)
        ration = met / (1 + met / (self.h * W**INTAKE))
        now.claim(self.prey, ration * now[self.biomass] / W * now.years, self.preference)

    def step(self, now):
        fish, before = now.stock(self.biomass), now[self.opening]
        upkeep = self.ks * W**UPKEEP * before / W * now.years
        surplus = np.maximum(self.alpha * now.received(self.prey) - upkeep, 0)
        eggs = (self.spawned * surplus).sum() / 2 / W[0]
        recruits = eggs / (1 + eggs / (self.R_max * now.years))
        fish.multiply(np.expm1(-self.fishing[now.date.year - 1967] * now.years), "landed")
        fish.multiply(np.expm1(-self.z0 * now.years), "died")
        now.add(self.biomass, recruits * W[0], flow="recruited", at={SIZES: 0})
        passing, grown, arriving = ratio((1 - self.spawned) * surplus, before * WIDTH), [], 0
        for biomass, share in zip(now[self.biomass].tolist(), passing.tolist(), strict=True):
            grown.append((biomass + arriving) / (1 + share))  # implicit upwind
            arriving = grown[-1] * share * (1 + WIDTH)
        now.add(self.biomass, grown - now[self.biomass], flow="growth")

    @cached_property
    def preference(self):  # by its own size, and by the sizes of all its prey in a row
        times = W[:, None] / np.r_[np.tile(W, len(self.overlap)), ALL_W]
        liking = np.exp(-(np.log(times / self.beta) ** 2) / (2 * self.sigma**2)) * (times > 1.001)
        return liking * np.r_[np.repeat(self.overlap, len(W)), np.ones(len(ALL_W))]

    @cached_property
    def spawned(self):  # the share of the surplus that goes to eggs
        mature = 1 / (1 + (W / self.w_mat) ** (np.log(3) / np.log(self.w_mat25 / self.w_mat)))
        return np.where(self.w_max > W, mature * (W / self.w_max) ** (1 - INTAKE), 1)


def community(plankton, **species):
    roles = {name: m.renamed(one, {FISH: name, PREY: [*species]}) for name, one in species.items()}
    timing = {"step": "5 d", "start": "1967-01-01", "year_starts": "01-01"}
    return m.Model(m.Grid.box((1, 1)), name="size spectrum", plankton=plankton, **timing, **roles)


def made_up(mass):
    sizes = {"w_max": mass, "w_mat": mass / 4, "w_mat25": mass / 5, "R_max": 1e13 / mass}
    return Species(**sizes, overlap=np.full(3, 0.5), initial=1e9 * (mass > W))


model = community(Plankton(), small=made_up(30), middling=made_up(1e3), large=made_up(3e4))

if __name__ == "__main__":
    results = model.run(years=5)
    print(results[["small_total", "middling_total", "large_total"]].to_pandas())
    spectra = results[["small", "middling", "large"]].isel(time=-1).to_dataarray("species")
    spectra.where(spectra > 1e6).plot(hue="species", xscale="log", yscale="log")
    plt.gca().set(ylabel="biomass in each class (g)", title="After five years")
    plt.savefig("size_spectrum.png")
