"""Huse (1998): 200 years of each run from random genomes, beside the paper's Tables 5 and 6.

A run's summary is kept in runs/huse-1998 and not made again; empty it when the model changes.
"""

import argparse
import json
import resource
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import attrs
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from _checks import FIGURES, ROOT, finish, report

from mallotus.components import variables as v
from mallotus.components.capelin.evolving import genome, homing, strategies as s
from mallotus.components.capelin.evolving.population import EvolvedPopulation
from mallotus.couplings import huse_1998

FOLDER = ROOT / "runs" / "huse-1998"
YEARS, SETTLED = 200, 40  # the paper's biomass is that of its last 40 years
FOUNDERS = np.mean(genome.MATURE_MASS)  # g at maturity
# A case is a preset, the coefficients of variation of recruitment and of cod, and the benign start.
CASES = {"deterministic": ("printed", 0, 0, 0.8), "stochastic": ("printed", 7, 0.2, 0.8)}
MILD_STARTS = [("printed", 7, 0.2, 0.5), ("printed", 7, 0.4, 0.5), ("printed", 30, 0.2, 0.5)]
FITTED = "fitted", 0, 0, 0.8
PAPER = {  # males and females of each run; None where the paper has nothing
    "size at maturity (g)": (15.8, 16.6, 16.0, 11.1),
    "age at spawning (yr)": (4.65, 4.83, 4.02, 4.02),
    "semelparous share": (0, 0, 1, 0),
    "spawning month": (3.6, 3.6, 2, 2),
    "allocation": (None, 0.36, None, 0.56),
    "weight (g)": (7.6, 4.8, 3.5, 5.1),
    "energy (kJ)": (57.7, 36.7, 23.0, 35.9),
    "age (yr)": (2.53, 2.49, 2.45, 2.66),
    "strategies": (4597, 4694, 1672, 1856),
}


def file_of(case: tuple, seed: int) -> Path:
    return FOLDER / "{}-{:g}-{:g}-{:g}-seed{}.json".format(*case, seed)


def evolve(case: tuple, seed: int) -> None:
    """One run, summed up in a file."""
    began, (preset, recruitment, cod, benign) = time.perf_counter(), case
    model = huse_1998(preset, stochastic=bool(recruitment or cod))
    model = model.set(
        {"years.recruitment_cv": recruitment, "years.cod_cv": cod, "training.at_first": benign}
    )
    simulation = model.start(seed=seed)
    names = ("spawning_month_share", "size_at_maturity", "semelparity")
    names += ("adult_biomass",)
    history = {name: [] for name in (*names, "mated_strategies", "megabytes")}
    for year in range(model.start_date.year + 1, model.start_date.year + YEARS + 1):
        simulation.advance(f"{year}-10-01")
        mated = simulation.get("mated_strategies").tolist()  # its count starts anew that day
        if not simulation.ended:
            simulation.advance(f"{year}-12-31")  # the paper's tables are of the year's end
        if simulation.ended:
            break
        history["mated_strategies"].append(mated)
        for name in names:
            history[name].append(simulation.get(name).tolist())
        history["megabytes"].append(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)
    budgets = [budget for budget in simulation.budgets if budget.stock == "capelin_biomass"]
    summary = history | {
        "extinct": simulation.ended and len(history["megabytes"]) + 1,
        "seconds": time.perf_counter() - began,
        "biomass": [budget.exposure for budget in budgets],  # kt, each year's mean, with the young
    }
    file_of(case, seed).write_text(
        json.dumps(summary if simulation.ended else summary | outcome(simulation, history))
    )
    if not simulation.ended:
        EvolvedPopulation.of(simulation).save(file_of(case, seed).with_suffix(".nc"))


def outcome(simulation, history: dict) -> dict:
    """The rows of Tables 5 and 6 by sex, and the map of spawning areas."""
    fish = simulation.stock("capelin")
    sexes = [(fish.trait(s.SPEED) > 0) & (fish.trait(v.SEX) == sex) for sex in (v.FEMALE, v.MALE)]
    mated = np.sum(history["mated_strategies"][-10:], axis=0)

    def mean(trait, scale=1.0):
        return [scale * fish.trait(trait)[adults].mean() for adults in sexes]

    return {
        "size at maturity (g)": mean(s.MATURE_MASS),
        "age at spawning (yr)": (mated @ np.arange(mated.shape[1]) / mated.sum(axis=1)).tolist(),
        "semelparous share": history["semelparity"][-1],
        "spawning month": mean(s.MONTH),
        "allocation": mean(s.ALLOCATION),
        "weight (g)": mean(v.STRUCTURAL_MASS),
        "energy (kJ)": mean(s.ENERGY, 1e-3),
        "age (yr)": mean(v.AGE),
        "strategies": [int(adults.sum()) for adults in sexes],
        "areas": simulation.get("spawning_area_share").ravel().tolist(),
    }


def findings(summary: dict) -> dict[str, bool]:
    """Which of the paper's findings one run has; an extinct one has none."""
    if summary["extinct"]:
        return {}
    grid, areas = huse_1998().grid, np.array(summary["areas"])
    square = homing.arrived(grid.shape, np.arange(len(areas)), areas.argmax())
    mainland = grid.coastal & (grid.lat < 71.5) & (grid.lon < 47)
    size, semelparous = summary["size at maturity (g)"], summary["semelparous share"]
    spring = sum(summary["spawning_month_share"][-1][1:5]) >= 0.9
    return {
        "the stock persists": True,
        "90% spawn in February-May": spring,
        "80% have their area within 4 cells of the commonest": areas[square].sum() >= 0.8,
        "spring spawning in one area": spring and areas[square].sum() >= 0.8,
        "that area touches the mainland": mainland.ravel()[square].any(),
        "females mature 3 g under the founders' mean": size[v.FEMALE] < FOUNDERS - 3,
        "males mature 3 g from it": abs(size[v.MALE] - FOUNDERS) > 3,
        "males are semelparous and females not": semelparous[v.MALE] > 0.5 > semelparous[v.FEMALE],
    }


def settled(summary: dict, what: str = "adult_biomass") -> float:
    return 0 if summary["extinct"] else float(np.mean(summary[what][-SETTLED:]))


def tables(runs: dict[str, list[dict]]) -> None:
    rows = {}
    for row, paper in PAPER.items():
        columns = [(run, sex) for run in CASES for sex in (v.MALE, v.FEMALE)]
        for (run, sex), theirs in zip(columns, paper, strict=True):
            ours = [summary[row][sex] for summary in runs[run] if not summary["extinct"]]
            if ours and theirs is not None:
                text = f"{np.mean(ours):.4g} ({min(ours):.4g}-{max(ours):.4g}) / {theirs:g}"
                rows.setdefault(row, {})[f"{run} {v.SEXES.labels[sex]}"] = text
    print("Mean (range) over seeds / the paper")
    print(pd.DataFrame.from_dict(rows, orient="index").fillna("").to_string())


def tell(name: str, summary: dict) -> None:
    if summary["extinct"]:
        report(name, f"died out in year {summary['extinct']}")
        return
    grid, cell = huse_1998().grid, np.argmax(summary["areas"])
    report(
        name,
        f"{settled(summary):.1f} kt of adults, {settled(summary, 'biomass'):.0f} in all; month "
        f"{summary['spawning month'][0]:.1f} at {grid.lat.flat[cell]:.1f} N "
        f"{grid.lon.flat[cell]:.1f} E; {summary['seconds']:.0f} s; "
        f"{summary['megabytes'][-1]:.0f} MB",
    )


def recurrence(runs: dict[str, list[dict]]) -> None:
    for run, summaries in runs.items():
        for seed, summary in enumerate(summaries):
            tell(f"{run}, seed {seed}", summary)
        for finding, count in pd.DataFrame(map(findings, summaries)).eq(True).sum().items():
            asked = finding in ("the stock persists", "spring spawning in one area")
            met = count >= 0.8 * len(summaries) if asked else None
            known = finding != "the stock persists"
            report(f"{run}: {finding}", f"{count} of {len(summaries)}", met, known=known)
    steady, varying = (np.array([settled(summary) for summary in runs[run]]) for run in CASES)
    share = varying[varying > 0].mean() / steady.mean()
    report(
        "stochastic adults that last, over the deterministic",
        f"{share:.2f}",
        share < 0.5,
        known=True,
    )


def offspring(population) -> float:
    """New strategies for each founder in three years of the final sea, too few for the young."""
    model = huse_1998().set({"training.at_first": 1})
    stock = attrs.evolve(model.components["capelin"], population=population)
    simulation, young = model.swap(capelin=stock).start(), 0.0
    for year in (1, 2, 3):
        simulation.advance(model.start_date.replace(year=model.start_date.year + year))
        young += float(simulation.get("offspring"))
    return young / stock.founders


def evolved_against_random() -> None:
    """Random fish seldom meet, so random networks are also tried with evolved life histories."""
    saved = file_of(CASES["deterministic"], 0).with_suffix(".nc")
    mixed = FOLDER / "random-networks.nc"
    population = EvolvedPopulation.load(saved)
    genomes = genome.at_random(
        np.random.default_rng(0), len(population.genomes), population.lon.shape
    )
    genomes[:, : genome.TRAITS] = population.genomes[:, : genome.TRAITS]
    attrs.evolve(population, genomes=genomes).save(mixed)
    evolved, half, random = map(offspring, (saved, mixed, None))
    report("offspring of an evolved and a random founder", f"{evolved:.1f}, {random:.1f}",
           evolved > random)  # fmt: skip
    report("with an evolved life history and a random network", f"{half:.1f}")


def draw(runs: dict[str, list[dict]], stock, months, sea) -> None:
    grid = huse_1998().grid
    sea.imshow(grid.wet, origin="lower", cmap="gray", vmin=-2, vmax=1)
    for colour, run in zip(("C0", "C1"), CASES, strict=True):
        for seed, summary in enumerate(runs[run]):
            stock.plot(summary["adult_biomass"], colour, linewidth=0.6, label=None if seed else run)
            months.plot(np.array(summary["spawning_month_share"]) @ np.arange(1, 13), colour)
            if not summary["extinct"]:
                areas = np.reshape(summary["areas"], grid.shape)
                sea.scatter(*np.nonzero(areas)[::-1], 200 * areas[areas > 0], colour, alpha=0.6)
    stock.set(xlabel="year", title="Adults at the year's end, kt", yscale="log")
    stock.legend()
    months.set(xlabel="year", title="Mean spawning month", ylim=(1, 12))
    sea.set(title=f"Spawning areas in year {YEARS}", xticks=[], yticks=[])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=5, help="how many of each run")
    seeds = range(parser.parse_args().seeds)
    FOLDER.mkdir(parents=True, exist_ok=True)
    keys = [(case, seed) for seed in seeds for case in (*CASES.values(), *MILD_STARTS)]
    keys.append((FITTED, 0))
    with ProcessPoolExecutor(2, max_tasks_per_child=1) as pool:  # so that memory is one run's
        for job in [pool.submit(evolve, *key) for key in keys if not file_of(*key).exists()]:
            job.result()
    summaries = {key: json.loads(file_of(*key).read_text()) for key in keys}
    runs = {run: [summaries[case, seed] for seed in seeds] for run, case in CASES.items()}
    tables(runs)
    recurrence(runs)
    for case in MILD_STARTS:
        ends = [summaries[case, seed]["extinct"] or "lasts" for seed in seeds]
        report("Last years at recruitment {1}, cod {2} and a start of {3}".format(*case), str(ends))
    tell("fitted", summary := summaries[FITTED, 0])
    report("  has", "; ".join(name for name, has in findings(summary).items() if has))
    picture, axes = plt.subplots(1, 3, figsize=(12, 3.6), layout="constrained")
    draw(runs, *axes)
    picture.savefig(FIGURES / "huse-1998.png", dpi=90)
    evolved_against_random()
    finish()


if __name__ == "__main__":
    main()
