"""What the filter has seen and done, gathered into a Dataset."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from mallotus.coupler import Budget, Simulation, Snapshot
from mallotus.coupler._basics import clock
from mallotus.coupler._basics.formats import FORMAT_VERSION
from mallotus.coupler._runs.results import budget_rows, with_budget
from mallotus.coupler.arrays import Array
from mallotus.coupler.experiments._ranges import declaration
from mallotus.coupler.experiments._updating.members import MEASURED, Design
from mallotus.coupler.experiments._updating.targets import State, Totals, axes_and_units, read

_STAGES = ("forecast", "analysis")


class History:
    """Forecasts and analyses by (member, date); NaN from where a member failed."""

    def __init__(self, design: Design, trial: Simulation) -> None:
        self._design = design
        self.failures: dict[int, str] = {}
        self.notes = trial.notes
        self.used = np.zeros((len(design.times), len(design.measured)), bool)
        self._budgets: dict[int, pd.DataFrame] = {}
        self._coords: dict[str, Any] = {
            "member": np.arange(design.members),
            "date": np.array(design.times, "datetime64[s]"),
            "quantity": np.array([series.name for series in design.measured], str),
        }
        self._arrays: dict[str, xr.Variable] = {}
        self._add(MEASURED, {"quantity": len(design.measured)}, {})
        for parameter in design.estimated:
            units = declaration(design.model, parameter.name).units
            self._add(parameter.label, {}, {"units": units})
        for target in design.variables:
            (axes, units), shape = axes_and_units(target, trial), read(target, trial).shape
            self._coords |= {axis.name: list(axis.labels or axis.values) for axis in axes}
            dims = [axis.name for axis in axes]
            if isinstance(target, State) and (place := trial.variables[target.name].position):
                dims += ["y", "x"] if place == "centre" else ["direction", "y_face", "x_face"]
            self._add(target.label, dict(zip(dims, shape, strict=True)), {"units": units})

    def __getitem__(self, key: str) -> Array:
        """The writable array of a stage and a label, such as `forecast/fish`."""
        return self._arrays[key].values

    def enter(self, member: int, cycle: int, record: Snapshot) -> None:
        """Take in what a cycle brought back."""
        for key, values in record.arrays.items():
            self[key][member, cycle - key.startswith("analysis/")] = values
        if "failure" in record.facts:
            self.failures[member] = record.facts["failure"]
        if "budgets" in record.facts:
            budgets = (Budget(**budget) for budget in record.facts["budgets"])
            self._budgets[member] = budget_rows(budgets).assign(member=member)

    def dataset(self, settings: Mapping[str, Any]) -> xr.Dataset:
        """All of it."""
        design, members = self._design, range(self._design.members)
        dates = list(map(clock.format_time, design.times))
        observed = [[s.values.get(date, np.nan) for s in design.measured] for date in dates]
        data: dict[str, Any] = {
            "observed": (("date", "quantity"), np.array(observed)),
            "used": (("date", "quantity"), self.used),
            "seed": ("member", [design.seed_of(member) for member in members]),
            "failure": ("member", [self.failures.get(member, "") for member in members]),
        }
        for key, array in self._arrays.items():
            stage, label = key.split("/")
            data[stage if label == MEASURED else f"{label}_{stage}"] = array
        for target in design.variables:
            if isinstance(target, Totals):
                data[f"{target.label}_empty"] = self._arrays[f"forecast/{target.label}"] == 0
        table = pd.concat([self._budgets[member] for member in sorted(self._budgets)])
        data["budget_member"] = ("entry", table["member"].to_numpy(int))
        attributes = {
            "title": design.model.name,
            "comment": "\n".join(self.notes),
            "mallotus_format": FORMAT_VERSION,
            "mallotus_model": json.dumps(design.model.manifest),
            "mallotus_experiment": json.dumps(settings),
        }
        return with_budget(xr.Dataset(data, self._coords, attributes), table)

    def _add(self, label: str, sizes: Mapping[str, int], attributes: Mapping[str, str]) -> None:
        shape = (self._design.members, len(self._design.times), *sizes.values())
        for stage in _STAGES:
            self._arrays[f"{stage}/{label}"] = xr.Variable(
                ("member", "date", *sizes), np.full(shape, np.nan), attributes
            )
