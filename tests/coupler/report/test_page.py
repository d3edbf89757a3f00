import errno
import os
from pathlib import Path

import pytest
from kits.reports import MARKUP, Frost, Page, capelin_days, meadow

from mallotus.coupler import Grid, Model, component
from mallotus.coupler._basics.errors import DataError
from mallotus.coupler.report import _page as page_module, write_report


def folder(name, model=None, days=3, **options):
    (model or meadow()).run(days=days, out=name, **options).close()
    return name


def report_of(results, monkeypatch):
    monkeypatch.setattr(page_module, "open_results", lambda path: results)
    return Page(write_report(["run"]))


def test_a_report_is_one_file_with_no_outside_links(mallotus):
    assert "Wrote" in mallotus("report", folder("a")).out
    page = Page(Path("a/report.html"))
    assert page.sections == {"summary", "stocks", "maps", "fates", "annual", "graph", "parameters"}
    links = [a[key] for _, a in page.tags for key in ("src", "href") if key in a]
    assert all(link.startswith(("data:", "#")) for link in links)
    assert "12 kt" in page.text  # 4 rows x 10 g m-2 x 100 km2 x 3 d
    assert "unfinished" not in page.text


def test_an_extinct_capelin_stock_has_every_section(monkeypatch):
    results = capelin_days().copy(deep=True)
    for name in ("capelin_number_at_age", "capelin_biomass_at_age", "capelin_biomass"):
        results[name][1:] *= 0
    page = report_of(results, monkeypatch)
    assert {"stocks", "maps", "structure", "fates", "annual"} <= page.sections
    assert "none left of" in page.text
    assert "M, F and g need a whole year" in page.text
    assert "No capelin" in page.figure_text
    names = [layer["name"] for layer in page.atlas["layers"]]
    assert {"krill", "copepods", "temperature", "ice", "cod_density"} <= set(names)
    assert "(copepods:adult) is zero or missing at every date shown" in page.text  # in October
    assert f"{names.index('current')}x" in page.atlas["runs"][0]["animations"]


def test_a_run_with_no_record(monkeypatch):
    page = report_of(capelin_days().isel(time=slice(0), entry=slice(0)), monkeypatch)
    assert "stopped before it recorded anything" in page.text


def test_a_model_with_no_stock_and_no_map():
    @component
    class Idle:
        def step(self, now):
            pass

    page = Page(write_report([folder("a", Model(Grid.box((1, 1)), idle=Idle()))]))
    assert page.sections == {"summary", "graph", "parameters"}


def test_an_interrupted_run_says_so():
    def interrupt(date, share):
        if share >= 0.5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        folder("a", days=10, progress=interrupt)
    page = Page(write_report("a"))
    assert "This run is unfinished" in page.text
    assert "it was to end on 2000-01-11" in page.text


def test_a_comparison_lists_what_differs_and_spares_each_report(mallotus, refused):
    folder("a")
    folder("b", meadow((1, 7), ice=Frost()).set({"weed.rate": 2.5}), days=5)
    mallotus("report", "a", "b")
    page = Page(Path("comparison.html"))
    differences = page.text.partition("What differs")[2].partition("Stocks through time")[0]
    for row in ("weed.rate (g m⁻² d⁻¹)12.5", "ice (component)—Frost", "Grid", "Period"):
        assert row in differences
    assert "Seed" not in differences
    assert "2.5 changed default 1" in page.text
    assert [(run["nx"], len(run["dates"])) for run in page.atlas["runs"]] == [(5, 4), (7, 6)]
    assert "that run's own report" in refused("report", "a", "b", "--out", "b/report.html")
    assert not list(Path().glob("*/report.html"))


def test_users_text_stays_text():
    name = "<b>$x^$ & y"
    page = Page(write_report([folder(name, meadow(name=MARKUP + "\x01")), folder("b")]))
    assert not [a for _, a in page.tags if "onerror" in a]
    assert page.text.count(MARKUP) == 3  # the model's name, also over the graph, and a source
    assert f"{name} vs b" in page.text
    assert {MARKUP, name} <= set(page.figure_text)
    assert page.atlas["layers"][0]["title"] == "X" + MARKUP[1:]


def test_bad_folders_and_targets_are_refused(refused):
    assert "nowhere holds no results.nc" in refused("report", "nowhere")
    assert "ends in .html" in refused("report", folder("a"), "--out", "a/results.nc")


def test_a_full_disk_leaves_the_old_page(monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    Path(folder("a"), "report.html").write_text("old")
    before = set(Path("a").iterdir())
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(DataError, match=r"No space left on device\. The results are unharmed"):
        write_report(["a"])
    assert Path("a/report.html").read_text() == "old"
    assert set(Path("a").iterdir()) == before
