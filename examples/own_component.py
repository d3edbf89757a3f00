"""Write a component, test its contract, and put it into the 1982 model."""

from mallotus.components.variables import CURRENT, KRILL, KRILL_MASS, TEMPERATURE
from mallotus.coupler import Step, component, parameter, reads, shows, stock
from mallotus.coupler.testing import check_component
from mallotus.couplings import plots, reed_balchen_1982


@component
class WarmWaterKrill:
    """Krill that drift, and recruit faster in warmer water."""

    recruitment: float = parameter(0.3, "m-2 d-1", "new krill at 0 degC", assumed=True)
    q10: float = parameter(2, "1", "rise over ten degrees", bounds=(1, 5), assumed=True)
    mass: float = parameter(0.1, "g", "mass of one", source="Reed & Balchen 1982, 4.5")

    current = reads(CURRENT, "m d-1")
    temperature = reads(TEMPERATURE, "degC")
    density = stock(KRILL, "m-2")

    @shows(KRILL_MASS, "g", constant=True)
    def body_mass(self, now: Step) -> float:
        return self.mass

    def step(self, now: Step) -> None:
        now.drift(self.density, now[self.current])
        rate = self.recruitment * self.q10 ** (now[self.temperature] / 10)
        now.add(self.density, rate * now.days, flow="recruitment")


model = reed_balchen_1982().swap(krill=WarmWaterKrill())

if __name__ == "__main__":
    check_component(WarmWaterKrill())
    results = model.run(days=14)
    print(f"{results.krill.isel(time=-1).mean():.1f} krill per square metre after two weeks")
    plots.map_of(results, "krill").savefig("krill.png")
