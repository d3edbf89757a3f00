"""A small model of one's own: whales that graze on drifting krill."""

from mallotus.components import BoxCurrents, Krill
from mallotus.components.variables import KRILL
from mallotus.coupler import Grid, Model, Step, claims, component, parameter
from mallotus.coupler.io import budget_table
from mallotus.couplings import plots


@component
class Whales:
    """Whales that ask for the same ration everywhere, and get it where there is enough."""

    ration: float = parameter(2, "m-2 d-1", "krill wanted", assumed=True)

    prey = claims(KRILL, "m-2")

    def claim(self, now: Step) -> None:
        now.claim(self.prey, self.ration * now.days * now.grid.wet)


model = Model(
    Grid.box((25, 25), "42 km"),
    name="krill and whales",
    step="12 h",
    start="2000-06-01",
    hydrodynamics=BoxCurrents(),
    krill=Krill(recruitment="200 m-2 yr-1"),
    whales=Whales(),
)

if __name__ == "__main__":
    print(model)
    results = model.run(days=30)
    print(budget_table(results))
    plots.fates(results).savefig("krill_and_whales.png")
