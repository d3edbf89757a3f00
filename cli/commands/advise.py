"""`mallotus advise`."""

from typing import Annotated, Any

from mallotus.cli.experiment_options import ExperimentOptions
from mallotus.cli.options import DEFAULT_MODEL, ModelName, ModelOptions, Seed, option

_Year = Annotated[int, option("--year", "Y", "The year of the survey, on 1 October.")]
_Limit = Annotated[float, option("--limit", "KT", "The biomass that should spawn.")]
_Chance = Annotated[float, option("--chance", "P", "The least chance of that.")]
_Error = Annotated[
    float | None,
    option(
        "--model-error", "SD", "The model's own error in the log spawning stock, if not the usual."
    ),
]
_SurveyCv = Annotated[float, option("--survey-cv", "CV", "The error in the number of capelin.")]
_CodCv = Annotated[float, option("--cod-cv", "CV", "The error in the number of cod.")]
_Coverage = Annotated[
    float, option("--coverage-factor", "X", "Multiplies a survey that missed part of the stock.")
]
_Members = Annotated[int, option("--members", "N", "Winters to run, each under several catches.")]


def advise(
    model: ModelName = DEFAULT_MODEL,
    *,
    year: _Year,
    limit: _Limit = 200,
    chance: _Chance = 0.95,
    model_error: _Error = None,
    survey_cv: _SurveyCv = 0.2,
    cod_cv: _CodCv = 0.3,
    coverage_factor: _Coverage = 1.0,
    members: _Members = 20,
    seed: Seed = 0,
    experiment: ExperimentOptions,
    changes: ModelOptions,
) -> None:
    """Find the catch that leaves enough to spawn. A research tool, not official advice."""
    from mallotus import couplings
    from mallotus.cli.assembly import driven_by_data
    from mallotus.cli.terminal import say, table
    from mallotus.coupler import ParameterError

    data, driven = driven_by_data("The advice", model, changes)
    for text in [*(changes.settings or ()), *(changes.swaps or ())]:
        if text.partition("=")[0].partition(".")[0].strip() == "quota":
            raise ParameterError(
                f"The advice finds the quota itself, so {text!r} would have no effect. Leave it "
                "out; --limit and --chance change the rule."
            )

    rule: dict[str, Any] = {"limit": limit, "chance": chance}
    rule |= {"survey_cv": survey_cv, "cod_cv": cod_cv, "coverage_factor": coverage_factor}
    if model_error is not None:
        rule["model_error"] = model_error
    with experiment.arguments() as arguments:
        advice = couplings.advise(
            data, year, model=driven, members=members, seed=seed, **rule, **arguments
        )

    say(advice.verdict, "bold")
    say(f"The survey of {year} gives a maturing stock of {advice.maturing_biomass_kt:.0f} kt.")
    say(f"With no catch, {advice.survival:.0%} of it would be left to spawn.")
    options = {0.0: (advice.unfished_risk, advice.unfished_spawning_biomass_kt)}
    options[advice.catch_kt] = advice.risk, advice.spawning_biomass_kt
    rows = (
        [f"{catch:.0f}", f"{risk:.1%}", *(f"{spawning[key]:.0f}" for key in ("5%", "50%", "95%"))]
        for catch, (risk, spawning) in options.items()
    )
    table(["Catch (kt)", "Risk", "Spawning (kt): 5%", "50%", "95%"], rows, range(5))
    assert advice.monthly is not None
    stock, eaten = advice.monthly["maturing_biomass_kt"], advice.monthly["eaten_by_cod_kt"]["50%"]
    columns = zip(
        advice.monthly["date"], stock["5%"], stock["50%"], stock["95%"], eaten, strict=True
    )
    months = ([date, *(f"{kt:.0f}" for kt in amounts)] for date, *amounts in columns)
    head = ["As advised", "Maturing (kt): 5%", "50%", "95%", "Eaten by cod (kt)"]
    table(head, months, range(1, 5))
    say(f"\n{advice.notice}\nWrote advice.json to {experiment.out}")
    experiment.report()
