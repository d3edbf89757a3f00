"""Rules that set the year's quota."""

from functools import cached_property
from statistics import NormalDist

from mallotus.components import variables as v
from mallotus.components.equations import lognormal_factor
from mallotus.coupler import Step, component, parameter, reads, shows

_PAPER = "Reed & Balchen 1982, 6"
_RULE = "the management rule for Barents Sea capelin"
_WINTER = 182  # d, from 1 October to 1 April


@component
class ShareOfStock:
    """The quota is a fixed share of the biomass aged 1 and older."""

    share: float = parameter(
        0.125, "1", "of the stock", bounds=(0, 1), assumed=f"1 Mt of 8 Mt, as in {_PAPER}"
    )

    biomass = reads(v.ESTIMATED_BIOMASS_AT_AGE, "kt", otherwise=v.CAPELIN_BIOMASS_AT_AGE)

    @shows(v.QUOTA, "kt")
    def quota(self, now: Step) -> float:
        return self.share * float(now[self.biomass][:, 1:].sum())


@component
class FixedQuota:
    """The same quota every year, whatever the stock."""

    amount: float = parameter(1000, "kt", "the quota", source=_PAPER)

    @shows(v.QUOTA, "kt", constant=True)
    def quota(self, now: Step) -> float:
        return self.amount


@component
class Escapement:
    """The largest catch that leaves a chance of a limit spawning, by a closed form.

    A maturing biomass B leaves `survival * B * error - catch * survival ** (lead / 182)` on
    1 April, with a lognormal error. If even no catch leaves too little, the fishery is closed.
    """

    limit: float = parameter(200, "kt", "biomass that should be left to spawn", source=_RULE)
    chance: float = parameter(0.95, "1", "of leaving that much", bounds=(0.5, 0.9999), source=_RULE)
    survival: float = parameter(
        0.55,
        "1",
        "share of the maturing biomass left on 1 April without fishing",
        bounds=(0, 2),
        positive=True,
        assumed="a natural mortality of 0.1 a month",
    )
    cv: float = parameter(
        0.25,
        "1",
        "coefficient of variation of that forecast",
        bounds=(0, 10),
        assumed="0.2 from the survey, and 0.15 from what the cod eat",
    )
    lead: float = parameter(
        24,
        "d",
        "from the mean day of capture to 1 April",
        bounds=(0, _WINTER),
        assumed="30% is caught in February and 70% in March",
    )

    biomass = reads(v.ESTIMATED_BIOMASS_AT_AGE, "kt", otherwise=v.CAPELIN_BIOMASS_AT_AGE)

    @shows(v.QUOTA, "kt")
    def quota(self, now: Step) -> float:
        return self.catch(float(now[self.biomass][v.MATURE].sum()))

    def catch(self, maturing: float) -> float:
        """The quota (kt) for a maturing biomass on 1 October (kt)."""
        spare = self.sure_survival * maturing - self.limit
        return max(spare, 0) / float(self.survival ** (self.lead / _WINTER))

    @cached_property
    def sure_survival(self) -> float:
        """The share of the surveyed biomass that is left or exceeded, with the chance asked for."""
        deviate = NormalDist().inv_cdf(1 - self.chance)
        return self.survival * float(lognormal_factor(deviate, self.cv))
