"""A run that a component ends, and trait histories, from the simulation to the page."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from kits import early_end
from kits.early_end import model

from mallotus import coupler as c
from mallotus.coupler.experiments import Engine, ensemble
from mallotus.coupler.io import open_results
from mallotus.coupler.report import write_report
from mallotus.couplings import plots

PLAN = {"years": 3, "start": "2000-10-01"}
ENDED = "2001-11-05: the <frogs> died out"  # 400 days on


def test_advance_stops_there_and_a_snapshot_remembers():
    simulation, other = model.start("2000-10-01"), model.start()
    simulation.advance(days=1000)
    other.restore(simulation.save())
    assert f"{other.date.date()}: {other.ended}" == ENDED


def test_results_end_with_that_step():
    results = model.run(**PLAN)
    assert results.attrs["mallotus_ended"] == ENDED
    assert results.time[-1] == np.datetime64("2001-11-05")
    assert results["count"].to_series().to_dict() == pytest.approx({2000: 400, 2001: 35})
    assert "mallotus_ended" not in model.run(days=10).attrs


def test_the_command_says_so_and_resuming_changes_no_byte(mallotus):
    command = ["run", early_end.__file__, "--years", "3", "--start", "2000-10-01", "--out", "a"]
    assert f"Ended early on {ENDED}." in mallotus(*command).out
    page = Path("a/report.html").read_text()
    assert "This run ended early on 2001-11-05: the &lt;frogs&gt; died out." in page
    assert "Trait histories" in page
    assert pd.read_csv("a/annual.csv").year.tolist() == [2000, 2001]
    with open_results("a") as stored:
        xr.testing.assert_equal(stored, model.run(**PLAN))
    before = Path("a/results.nc").read_bytes()
    assert ENDED in mallotus(*command, "--resume", "--no-report").out
    assert Path("a/results.nc").read_bytes() == before


@pytest.mark.parametrize("longest", [800, 5000])
def test_an_ensemble_keeps_early_members_at_the_others_dates(longest):
    with Engine(workers=0) as engine:
        found = ensemble(model, {"frogs.first": [400, longest]}, engine=engine, out="e", **PLAN)
    with found:
        assert found.ended.values[0] == ENDED
        assert "time_2" not in found.dims
        np.testing.assert_allclose(found["count"][0, :3], [400, 35, np.nan])
        gap = (found.frogs[1] - found.frogs[0]).to_series()
        np.testing.assert_allclose(gap[:"2001-11-05"], longest - 400)
        assert gap["2001-11-06":].isna().all()
    if longest == 800:
        assert "Member 0 ended early on 2001-11-05" in write_report("e").read_text()


def test_finishing_at_the_start_is_refused():
    @c.component
    class Hasty:
        def start(self, now):
            now.finish("no reason to stay")

    with pytest.raises(c.ContractError, match=r"now.finish in start\(\). Call it in step"):
        model.swap(frogs=Hasty()).start()


def test_few_classes_are_lines_and_many_are_colours():
    results = model.run(days=20)
    sizes, shares, _ = plots.trait_histories(results).axes
    assert [text.get_text() for text in sizes.get_legend().get_texts()] == ["female", "male"]
    np.testing.assert_allclose(sizes.lines[1].get_ydata(), results.frogs / 100)
    np.testing.assert_array_equal(shares.collections[0].get_array(), results.spawning_share.T)
    with pytest.raises(plots.NothingToPlotError, match="needs an inherited trait"):
        plots.trait_histories(results.drop_vars(["adult_size", "spawning_share"]))
