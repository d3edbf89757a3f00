"""The capelin of Giske et al. (1992), which go where their expected offspring are most."""

from typing import TYPE_CHECKING

from mallotus import components as c
from mallotus.coupler import Model, ParameterError
from mallotus.couplings._barents_sea import barents_sea

if TYPE_CHECKING:
    import xarray as xr


def giske_1992(*, resolution: float | str = 80) -> Model:
    """The real sea, with capelin that find their own grounds by dynamic optimisation.

    Args:
        resolution: The cell size in km.
    """
    model = barents_sea(resolution=resolution)
    model = model.replace(
        name="giske-1992", behaviour=c.OptimalBehaviour(), climate=c.ConstantAnomaly()
    )
    foreseen = {"herring.year_class_spread": 0, "cod.gathering": 0}
    model = model.set(foreseen, assumed="the plan is made once, and must foresee its predators")
    anywhere = {"eggs.site_longitudes": (-180, 360), "eggs.site_latitudes": (-90, 90)}
    return model.set(anywhere, assumed="any coast will do; the fish choose")


def optimal_life(model: Model) -> "xr.Dataset":
    """What a model's optimal behaviour tells an assessment, without a run of any length.

    That is the distribution, M, F, g and the share taking each choice, by month, and the places and
    times of spawning. The results of a run hold the same, with `planned_` before each name.
    """
    if not any(isinstance(part, c.OptimalBehaviour) for part in model.components.values()):
        raise ParameterError(
            f"{model.name} plans no life. Give it model.swap(behaviour=OptimalBehaviour())."
        )
    results = model.run(days=1)
    names = [str(name) for name in results.data_vars if str(name).startswith("planned_")]
    life = results[names + ["crs"] * ("crs" in results)].drop_attrs(deep=False)
    return life.rename({name: name.removeprefix("planned_") for name in names})
