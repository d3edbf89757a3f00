"""Which parameters matter: screening (Morris 1991) and shares of variance (Sobol 2001)."""

import json
import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from mallotus.coupler import Model, ParameterError, suggest
from mallotus.coupler._basics import clock
from mallotus.coupler._basics.durable import replacing
from mallotus.coupler._basics.formats import FORMAT_VERSION
from mallotus.coupler._runs.plan import Plan
from mallotus.coupler._runs.spreadsheets import write_sheet
from mallotus.coupler.arrays import Array
from mallotus.coupler.experiments._engine import Engine
from mallotus.coupler.experiments._evaluations import Evaluator, Outcome, Readings, Score
from mallotus.coupler.experiments._experiment import Experiment, check_count, library, warn
from mallotus.coupler.experiments._probing import series_of
from mallotus.coupler.experiments._ranges import ParameterSpace, Ranges

Outputs = str | Score | Sequence[str] | Mapping[str, str | Score]

_SAMPLES = {"morris": 10, "sobol": 256}
_MARGIN = "half the width of its 95% confidence interval"
_INDICES = {
    "morris": {
        "mu_star": "mean size of the effect of crossing the range",
        "mu_star_conf": _MARGIN,
        "mu": "mean effect of crossing the range",
        "sigma": "standard deviation of that effect",
    },
    "sobol": {
        "S1": "share of the variance due to the parameter alone",
        "S1_conf": _MARGIN,
        "ST": "share of the variance due to the parameter and its interactions",
        "ST_conf": _MARGIN,
    },
}


def sensitivity(
    model: Model,
    vary: Ranges,
    outputs: Outputs,
    *,
    method: str = "morris",
    samples: int | None = None,
    years: int | None = None,
    days: float | None = None,
    start: clock.DateLike | None = None,
    seed: int = 0,
    threads: int = 1,
    output_every: clock.DurationLike | None = None,
    engine: Engine | None = None,
    out: str | os.PathLike[str] | None = None,
    overwrite: bool = False,
    resume: bool = False,
    progress: Callable[[int, int], None] | None = None,
) -> xr.Dataset:
    """Indices by output and parameter. The keywords not listed are as for any experiment.

    Args:
        model: What to run.
        vary: A range for each parameter, by name.
        outputs: A series' name for its last value, `"name:mean"` for the mean of its records, or a
            function of a run's results; a list of names; or a dict that labels any of these.
        method: "morris" or "sobol".
        samples: With k parameters, each costs k + 1 runs (Morris; by default 10) or k + 2 (Sobol;
            a power of two, by default 256).
    """
    if method not in _SAMPLES:
        raise ParameterError(f"There is no method {method!r}. Choose morris or sobol.")
    count = _SAMPLES[method] if samples is None else samples
    check_count("samples", count, 2)
    check_count("seed", seed, 0)
    if method == "sobol" and count & (count - 1):
        raise ParameterError(
            f"Sobol's samples must be a power of two. Give {2 ** int(count).bit_length()}, "
            f"not {count}."
        )
    plan = Plan.of(start or model.start_date, years, days, seed, output_every)
    space = ParameterSpace.of(model, vary, log_if_wide=False)
    chosen = _Outputs(outputs, model, plan)
    readings = Readings(plan, threads, chosen.times, chosen.functions)
    names = space.names
    problem = {"num_vars": len(names), "names": names, "bounds": [[0, 1]] * len(names)}
    key = seed + 1  # SALib takes 0 for no seed
    options = {"calc_second_order": False} if method == "sobol" else {}
    positions = library(f"SALib.sample.{method}").sample(problem, count, seed=key, **options)
    points = [space.point(position) for position in positions]
    settings = space.describe() | readings.describe()

    with Experiment(model, settings, engine, out, overwrite, resume, progress) as experiment:
        outcomes = Evaluator(experiment, space, readings)(points)
        failures = [outcome if isinstance(outcome, str) else "" for outcome in outcomes]
        kept = _whole_samples(space, points, failures, count)
        values = np.array([chosen.values(outcome) for outcome in outcomes])
        found = [
            _analyse(method, problem, positions[kept], column, label, key)
            for label, column in zip(chosen.units, values[kept].T, strict=True)
        ]
        indices = {
            name: (("output", "parameter"), [each[name] for each in found], {"long_name": about})
            for name, about in _INDICES[method].items()
        }
        runs = {
            "setting": (("run", "parameter"), np.array(points)),
            "value": (("run", "output"), values),
            "failure": ("run", failures),
        }
        coordinates = {
            "output": list(chosen.units),
            "output_units": ("output", list(chosen.units.values())),
            "parameter": names,
            "parameter_units": ("parameter", [each.units for each in space.ranges]),
            "low": ("parameter", [each.low for each in space.ranges]),
            "high": ("parameter", [each.high for each in space.ranges]),
        }
        about = {
            "title": model.name,
            "method": method,
            "mallotus_format": FORMAT_VERSION,
            "mallotus_run": json.dumps(plan.describe()),
        }
        result = xr.Dataset({**indices, **runs}, coordinates, about)
        if out is not None:
            with replacing(Path(out) / "sensitivity.nc") as partial:
                result.to_netcdf(partial)
            table = result[list(indices)].to_dataframe(["output", "parameter"]).reset_index()
            write_sheet(table, Path(out) / "sensitivity.csv")
    return result


class _Outputs:
    """The outputs asked for: what a run must measure, and how that gives one number for each."""

    def __init__(self, outputs: Outputs, model: Model, plan: Plan) -> None:
        if callable(outputs):
            outputs = {getattr(outputs, "__name__", "output").strip("<>"): outputs}
        elif not isinstance(outputs, Mapping):
            outputs = {name: name for name in ([outputs] if isinstance(outputs, str) else outputs)}
        if not outputs or not all(isinstance(label, str) for label in outputs):
            raise ParameterError("Name at least one output. Give several functions in a dict.")
        self.units = dict.fromkeys(outputs, "")
        self.functions = {f"{label}()": f for label, f in outputs.items() if callable(f)}
        self.times: dict[str, list[int]] = {}
        self._reading = {label: (f"{label}()", False) for label in outputs}
        named = {label: text for label, text in outputs.items() if isinstance(text, str)}
        series = series_of(model, plan) if named else {}
        for label, text in named.items():
            name, _, statistic = text.partition(":")
            if name not in series:
                raise ParameterError(
                    f"{model.name} has no series {name!r} (a map is none). {suggest(name, series)}"
                )
            if statistic not in ("", "last", "mean"):
                raise ParameterError(f"Cannot read {text!r}. Write {name} or {name}:mean.")
            times = series[name].times
            if not times or times[-1] == plan.start:
                raise ParameterError(
                    f"{name} is annual, and the run ends before its first year does. Run longer."
                )
            if statistic == "mean" or name not in self.times:
                self.times[name] = times if statistic == "mean" else times[-1:]
            self.units[label] = series[name].units
            self._reading[label] = name, statistic == "mean"

    def values(self, outcome: Outcome) -> list[float]:
        if isinstance(outcome, str):
            return [np.nan] * len(self._reading)
        return [outcome[n].mean() if mean else outcome[n][-1] for n, mean in self._reading.values()]


def _whole_samples(
    space: ParameterSpace, points: list[list[float]], failures: list[str], count: int
) -> Any:
    """Which runs to use: a sample's runs are compared with each other, so one failure spoils it."""
    failed = np.array([bool(failure) for failure in failures])
    whole = ~failed.reshape(count, -1).any(axis=1)
    if failed.any():
        first = int(failed.argmax())
        cause = (
            f"{failed.sum()} of {len(failed)} runs failed, the first with "
            f"{space.spell(points[first])}: {failures[first]}."
        )
        if np.count_nonzero(whole) < 2:
            raise ParameterError(f"{cause} Too few are left. Mend that, or narrow the ranges.")
        warn(
            f"{cause} The indices rest on the {np.count_nonzero(whole)} of {count} samples without "
            "a failure, and so are biased. Narrow the ranges."
        )
    return np.repeat(whole, len(failed) // count)


def _analyse(
    method: str, problem: dict[str, Any], positions: Array, values: Array, label: str, key: int
) -> Mapping[str, Array]:
    if np.ptp(values) == 0:
        warn(f"{label} is {values[0]:g} in every run: none of these parameters affects it.")
        if method == "sobol":  # there is no variance to share
            return dict.fromkeys(_INDICES[method], np.full(problem["num_vars"], np.nan))
    analyse = library(f"SALib.analyze.{method}").analyze
    if method == "sobol":
        found = analyse(problem, values, calc_second_order=False, seed=key)
    else:
        found = analyse(problem, positions, values, seed=key)
    return {name: np.asarray(found[name], dtype=float) for name in _INDICES[method]}
