"""One model run many times, over parameters, components and seeds."""

import os
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import xarray as xr

from mallotus.coupler import DataError, Model, ParameterError, Snapshot
from mallotus.coupler._basics import clock
from mallotus.coupler._runs.folder import RESULTS
from mallotus.coupler._runs.plan import Plan
from mallotus.coupler._runs.running import run_attributes
from mallotus.coupler.experiments._engine import Engine
from mallotus.coupler.experiments._ensemble_design import Design, Member
from mallotus.coupler.experiments._ensemble_results import ENSEMBLE, Gathering, failures, pack
from mallotus.coupler.experiments._experiment import Experiment, warn
from mallotus.coupler.experiments._failures import Failure


def ensemble(
    model: Model,
    vary: Mapping[str, Any] | None = None,
    *,
    samples: int | None = None,
    seeds: int | Iterable[int] | None = None,
    maps: bool = False,
    years: int | None = None,
    days: float | None = None,
    start: clock.DateLike | None = None,
    seed: int = 0,
    threads: int = 1,
    output_every: clock.DurationLike | None = None,
    audit: bool = True,
    engine: Engine | None = None,
    out: str | os.PathLike[str] | None = None,
    overwrite: bool = False,
    resume: bool = False,
    progress: Callable[[int, int], None] | None = None,
) -> xr.Dataset:
    """Run every combination of what is varied, and return the results along `member`.

    A member that raises is NaN, with its error in the coordinate `failure`; the others finish.
    With `out`, the results are in `ensemble.nc`. The keywords not listed are as in `Experiment`.

    Args:
        model: What the members are made from.
        vary: For `"role.parameter"`, a list of values or a `Between` or "LOW:HIGH". For
            `"role"`, a list of components, in which None leaves the role out.
        samples: How many points to take from the ranges, as a Latin hypercube.
        seeds: A list of seeds, or how many to use, counting from `seed`.
        maps: Whether to keep the maps, besides the series and the annual table.
        years: How long, in calendar years.
        days: How long, in days.
        start: The first day, if not the model's own.
        seed: Keys the sample and, without `seeds`, every member's random numbers.
        threads: For the kernels of each member.
        output_every: As in `Model.run`.
        audit: As in `Model.run`.
    """
    plan = Plan.of(start or model.start_date, years, days, seed, output_every)
    design = Design(model, vary or {}, samples, seeds, seed)
    folder = _folder(out, overwrite, resume)
    if not isinstance(threads, int) or threads < 1:
        raise ParameterError(f"threads is {threads!r}. Give a whole number from 1.")
    arguments = {"years": years, "days": days, "start": start, "output_every": output_every}
    run_member = partial(_run_member, arguments | {"threads": threads, "audit": audit}, maps)
    settings = {
        "kind": "ensemble",
        "period, seed or output interval": plan.describe(),
        "choice of maps": maps,
        **design.describe(),
    }
    with Experiment(model, settings, engine, out, overwrite, resume, progress) as experiment:
        if folder is not None:  # it would pass for this ensemble's, were that to be stopped
            (folder / ENSEMBLE).unlink(missing_ok=True)
        members = {f"{number:06}": member for number, member in enumerate(design.members)}
        failed = {}
        for entry, outcome in experiment.run(run_member, design.assemblies, members):
            if isinstance(outcome, Failure):  # not kept, so that resuming tries it again
                failed[int(entry)] = outcome
            else:
                experiment[entry] = outcome
        frame = _with_failures(design.coordinates(), failed).assign_attrs(
            run_attributes(model.assembly, plan)
        )
        finished = {n: entry for n, entry in enumerate(members) if n not in failed}
        gathering = Gathering(frame, experiment, finished)
        results = (
            gathering.in_memory()
            if folder is None
            else gathering.in_folder(folder, model.grid.depth)
        )
    if failed:
        warn(
            f"{len(failed)} of {len(members)} members failed; the coordinate 'failure' says why. "
            + next(failures(results))
        )
    return results


def _folder(out: str | os.PathLike[str] | None, overwrite: bool, resume: bool) -> Path | None:
    if out is None:
        return None
    folder = Path(out)
    if folder.is_file():
        raise DataError(f"{folder} is a file. Give --out a folder.")
    if (folder / RESULTS).exists():
        raise DataError(f"{folder} holds the results of a single run. Choose another folder.")
    if (folder / ENSEMBLE).exists() and not (overwrite or resume):
        raise DataError(
            f"{folder} holds an ensemble already. Choose another folder, or pass --overwrite."
        )
    return folder


def _run_member(
    arguments: Mapping[str, Any], maps: bool, assemblies: list[Model], member: Member
) -> Snapshot:
    model = assemblies[member.assembly].set(member.values)
    return pack(model.run(seed=member.seed, **arguments), maps)


def _with_failures(frame: xr.Dataset, failed: Mapping[int, Failure]) -> xr.Dataset:
    messages = [failed[n].message if n in failed else "" for n in range(frame.sizes["member"])]
    about = {"long_name": "what the member raised; empty if it finished"}
    storable = [text.replace("\0", " ").encode(errors="replace").decode() for text in messages]
    return frame.assign_coords(failure=("member", storable, about))
