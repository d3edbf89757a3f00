"""The filter's way through the surveys: once with the recorded drivers, or anew for each year."""

import os
import warnings
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import attrs
import numpy as np
import xarray as xr

from mallotus.components import Observations
from mallotus.coupler import MallotusWarning, Model, Snapshot
from mallotus.coupler.experiments import Engine, Experiment, update
from mallotus.coupler.io import replacing
from mallotus.couplings._real_data import with_data
from mallotus.couplings._studies.hindcast.drivers import known_at_survey
from mallotus.couplings._studies.hindcast.errors import HindcastErrors
from mallotus.couplings._studies.hindcast.record import UPDATING
from mallotus.couplings._studies.hindcast.surveying import october
from mallotus.couplings._studies.hindcast.targets import Filter
from mallotus.couplings._studies.records import writing

_SPIN_UP = 3  # years, in which the assumed 0-group of the start is surveyed at ages 1 and 2
_KEPT = {  # of a pass that is made for one year
    "forecast": ("member", "quantity"),
    "analysis": ("member", "quantity"),
    "observed": ("quantity",),
}


@attrs.frozen
class Filtering:
    """What to filter, as in `hindcast`."""

    tables: Observations
    model: Model | Callable[[Observations], Model]
    errors: HindcastErrors
    members: int
    seed: int

    def start(self, first: int) -> int:
        """The survey to start from, for forecasts from a year on."""
        assert self.tables.survey is not None
        return self.tables.survey.latest(max(int(first) - _SPIN_UP, self.tables.survey.years[0]))

    def driven(self, first: int) -> Model:
        """The model gets the survey that it starts from. Later ones reach it through the filter."""
        assert self.tables.survey is not None
        tables = attrs.evolve(self.tables, survey=self.tables.survey.until(self.start(first)))
        return (
            with_data(self.model, tables) if isinstance(self.model, Model) else self.model(tables)
        )

    def through(self, years: range, **running: Any) -> xr.Dataset:
        """One pass, which forecasts these years; its `notes` are what the user must know."""
        assert self.tables.survey is not None
        start, model = self.start(years[0]), self.driven(years[0])
        chosen = Filter.of(model, self.tables.survey, range(start + 1, years.stop), self.errors)
        results = update(
            model,
            chosen.observations,
            chosen.targets,
            members=self.members,
            start=october(start),
            seed=self.seed,
            **running,
        )
        remarks = results.attrs["comment"].splitlines()
        idle = [remark for remark in remarks if " corrected nothing on " in remark]
        for remark in (*chosen.notes, *idle):  # components warn of their own notes
            warnings.warn(remark, MallotusWarning, stacklevel=2)
        failures = [str(failure) for failure in results["failure"].values if failure]
        return results.assign_attrs(notes="\n".join([*chosen.notes, *remarks, *failures]))

    def year_by_year(
        self,
        years: range,
        catch: float | None,
        *,
        engine: Engine | None,
        out: str | os.PathLike[str] | None,
        progress: Callable[[int, int], None],
        overwrite: bool,
        resume: bool,
    ) -> xr.Dataset:
        """A pass for each year, with the drivers known at the survey before it."""
        passes = {
            year: attrs.evolve(self, tables=known_at_survey(self.tables, year - 1, catch))
            for year in years
        }
        assert self.tables.survey is not None
        settings = {
            "kind": "hindcast at the time",
            "range of years": [years[0], years[-1]],
            "survey": self.tables.survey.digest,
            "choice of errors": attrs.asdict(self.errors),
            "number of members": self.members,
            "seed": self.seed,
        }
        model = passes[years[-1]].driven(years[-1])
        with (
            Experiment(model, settings, None, out, overwrite, resume) as kept,
            nullcontext(engine) if engine else Engine() as running,
        ):
            for done, (year, each) in enumerate(passes.items()):

                def advanced(part: int, whole: int, done: int = done) -> None:
                    progress(done * whole + part, len(years) * whole)

                if str(year) not in kept or kept[str(year)].facts.get("failed"):
                    found = each.through(range(year, year + 1), engine=running, progress=advanced)
                    kept[str(year)] = _last_date(found)
            results = _joined(years, [kept[str(year)] for year in years])
            if out is not None:
                with writing(path := Path(out, UPDATING)), replacing(path) as partial:
                    results.to_netcdf(partial, engine="netcdf4")
        return results


def _last_date(results: xr.Dataset) -> Snapshot:
    facts = {"attrs": results.attrs, "quantity": results["quantity"].values.tolist()}
    facts["failed"] = any(results["failure"].values)
    return Snapshot(facts, {name: results[name].isel(date=-1).values for name in _KEPT})


def _joined(years: range, passes: list[Snapshot]) -> xr.Dataset:
    def lines(name: str) -> Iterator[str]:
        return (line for each in passes for line in each.facts["attrs"][name].splitlines())

    facts = passes[-1].facts
    data = {
        name: (("date", *dims), np.array([each.arrays[name] for each in passes]))
        for name, dims in _KEPT.items()
    }
    dates = np.array(list(map(october, years)), "datetime64[s]")
    said = {name: "\n".join(dict.fromkeys(lines(name))) for name in ("comment", "notes")}
    found = xr.Dataset(data, {"date": dates, "quantity": facts["quantity"]}, facts["attrs"] | said)
    return found.transpose("member", ...)
