"""Twin experiment: calibration must recover three parameters of the capelin model within 10%.

The observations are a run with known values, with noise. Over a minute on one core.
"""

import time

import numpy as np
import pandas as pd
from _checks import FIGURES, finish, report

from mallotus.coupler.experiments import Engine, calibrate
from mallotus.couplings import reed_balchen_1982
from mallotus.couplings.plots import calibration_fit

DAYS, NOISE = 30, 0.01
SERIES = ["capelin_biomass_at_age", "cod_prey_taken", "mammals_prey_taken"]
WRONG = {"growth.female_rate": 0.25, "cod.ration": 0.003, "mammals.ration": 0.12}
RANGES = {
    "growth.female_rate": (0.03, 0.4),
    "cod.ration": (0.002, 0.03),
    "mammals.ration": (0.01, 0.2),
}


def main() -> None:
    """Observe the true model, and search from wrong values."""
    truth = reed_balchen_1982().set({"temperature.spin_up": "30 d"})
    results = truth.run(days=DAYS).isel(time=slice(1, None))
    exact = pd.DataFrame(
        {name: results[name].groupby("time").sum(...).to_series() for name in SERIES}
    )
    observations = exact * np.random.default_rng(0).lognormal(0, NOISE, exact.shape)

    began = time.process_time()
    with Engine(0) as engine:
        found = calibrate(
            truth.set(WRONG), RANGES, observations, days=DAYS, runs=300, engine=engine
        )
    report("Search", f"{len(found.runs)} runs, {time.process_time() - began:.0f} s of CPU")
    report("Misfit", f"{found.misfit:.3g}; the noise alone gives about {NOISE**2:.3g}")
    for name, value in found.parameters.items():
        true = truth.parameters[name]
        error = value / true - 1
        figure = f"{value:.4g} from {WRONG[name]:g}; true {true:g} ({error:+.1%})"
        report(name, figure, abs(error) < 0.1)
    calibration_fit(found).savefig(FIGURES / "twin-calibration.png", dpi=80)
    finish()


if __name__ == "__main__":
    main()
