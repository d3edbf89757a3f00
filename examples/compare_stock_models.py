"""Either cod with either capelin, and either behaviour: each is a swap of one role."""

import matplotlib.pyplot as plt

from mallotus.components import CapelinIndividuals, CodIndividuals, TemperatureRules
from mallotus.couplings import reed_balchen_1982

DAYS = 30  # try 3,652

continuum = reed_balchen_1982()
model = continuum.swap(adults=CapelinIndividuals(count=5000))
cod = CodIndividuals(count=5000, other_food=0.4, half_saturation=0.1)  # milder than in 2004
variants = {
    "continuum, cod pools": continuum,
    "continuum, cod individuals": continuum.swap(cod=cod),
    "continuum, temperature rules": continuum.swap(behaviour=TemperatureRules()),
    "individuals, cod pools": model,
    "individuals, cod individuals": model.swap(cod=cod),
    "individuals, temperature rules": model.swap(behaviour=TemperatureRules()),
}

if __name__ == "__main__":
    print(f"{'':32}{'stock (kt)':>12}{'latitude':>10}{'eaten by cod this year (kt)':>30}")
    for name, variant in variants.items():
        results = variant.run(days=DAYS)
        results.cod_prey_taken.plot(label=name)
        last = results.isel(time=-1)
        latitude = last.lat.weighted(last.capelin_biomass.fillna(0)).mean()
        stock = last.capelin_biomass_at_age.sum()
        print(f"{name:32}{stock:12.0f}{latitude:10.1f}{last.cod_prey_taken:30.1f}")
    plt.gca().set(xlabel="", ylabel="capelin eaten by cod since 1 October (kt)")
    plt.legend()
    plt.savefig("stock_models.png")
