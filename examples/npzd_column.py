"""Nitrate, phytoplankton, zooplankton and detritus in a water column. All values are made up."""

import matplotlib.pyplot as plt
import numpy as np

from mallotus import coupler as m

DEPTH, N = m.Axis.between(m.Trait("depth", "m"), range(0, 101, 5)), "mmol m-2"  # in each layer
NAMES = "nitrate", "phyto", "zoo", "detritus", "dead", "freed"
NO3, PHYTO, ZOO, DET, DEAD, FREED = (m.Variable(name, N, axes=(DEPTH,)) for name in NAMES)


@m.component
class Pool:
    """Nitrogen that comes from others, is lost at a steady rate, sinks and mixes."""

    initial: float = m.parameter(0.5, N, assumed=True)
    loss: float = m.parameter(0.05, "d-1", assumed=True)
    sinking: float = m.parameter(0, "m d-1", assumed=True)
    mixing: float = m.parameter(10, "m2 d-1", assumed=True)
    own, lost, fed = m.stock(DET, N), m.sends(DEAD, N), m.receives(FREED, N, lagged=True)

    def start(self, now):
        now[self.own] = self.initial

    def step(self, now):
        now.send(self.lost, now.remove(self.own, self.loss * now.days, flow="lost")[self.own])
        gain = now[self.fed] if self.fed else now.received(self.food)
        now.add(self.own, gain, flow="gained")
        now.sink(self.own, DEPTH, speed=self.sinking, diffusivity=self.mixing, flow="sank")


@m.component
class Feeder(Pool):
    """A pool that grows on another, with a saturating appetite that may fade with depth."""

    appetite: float = m.parameter(1, "d-1", assumed=True)
    half_saturation: float = m.parameter(5, N, assumed=True)
    fading: float = m.parameter(0, "m-1", "as light does", assumed=True)
    food, there, fed = m.claims(NO3, N), m.reads(NO3, N), None

    def claim(self, now):
        rate = self.appetite * np.exp(-self.fading * DEPTH.centres)[:, None, None]
        fullness = now[self.there] / (now[self.there] + self.half_saturation)
        now.claim(self.food, rate * fullness * now[self.own] * now.days)


model = m.Model(
    m.Grid.box((1, 1), "1 m"), name="NPZD", step="15 min", start="2000-04-01",
    nitrate=m.renamed(Pool(initial=40, loss=0), {DET: NO3}),
    phyto=m.renamed(Feeder(fading=0.05), {DET: PHYTO}),
    zoo=m.renamed(Feeder(appetite=0.4, loss=0.1), {DET: ZOO, NO3: PHYTO}),
    detritus=m.renamed(Pool(sinking=5), {FREED: DEAD, DEAD: FREED}),
).conserving(NO3, PHYTO, ZOO, DET, apart_from="sank")  # fmt: skip

if __name__ == "__main__":
    pools = model.run(days=10)[list(NAMES[:4])].sum(["y", "x"])
    print(pools.sum("depth").to_pandas())
    pools.isel(time=-1).to_dataarray("pool").plot(y="depth", hue="pool", yincrease=False)
    plt.gca().set(xlabel=f"nitrogen in each layer ({N})", title="After ten days")
    plt.savefig("npzd_column.png")
