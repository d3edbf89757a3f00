import json
import tracemalloc

import numpy as np
from kits.reports import Frost, meadow, unpacked

from mallotus.coupler.report._maps import atlas


def test_levels_are_within_half_a_colour_of_the_values():
    run = meadow().run(days=4)
    book = atlas({"a": run}, 1_000_000)
    levels = unpacked(book["runs"][0]["animations"]["0"])
    exact = run["weed"].values[:, run["sea"].values > 0]
    np.testing.assert_allclose(levels / book["top"] * 16, exact, atol=8.001 / book["top"])


def test_coarse_blocks_are_means_of_the_sea_alone():
    run = meadow((5, 5)).run(days=1)
    animation = atlas({"a": run}, 0)["runs"][0]["animations"]["0"]
    assert animation["block"] >= 5
    assert unpacked(animation).tolist() == [[0], [round(62 * (50 / 24) / 4)]]


def test_noise_is_coarsened_to_fit_and_keeps_every_record():
    run = meadow((90, 100)).run(days=40)
    run["weed"].values[:] = np.random.default_rng(0).random(run["weed"].shape)
    book = atlas({"a": run}, 80_000)
    animation = book["runs"][0]["animations"]["0"]
    assert 20_000 < len(json.dumps(book)) <= 80_000
    assert (animation["block"] > 1, animation["frames"]) == (True, 41)


def test_a_long_daily_run_keeps_every_month():
    run = meadow().run(days=1).isel(time=np.zeros(3653, int))
    run["time"] = np.arange("2000-01-01", "2010-01-01", dtype="datetime64[D]").astype("M8[ns]")
    (panel,) = atlas({"a": run}, 1_000_000)["runs"]
    months = [f"{year}-{month:02}-01" for year in range(2000, 2010) for month in range(1, 13)]
    assert (panel["dates"], panel["recorded"]) == ([*months, "2009-12-31"], 3653)


def test_memory_does_not_grow_with_the_run():
    def peak(days):
        with meadow((100, 100)).run(days=days, output_every="1 d", out=f"run{days}") as run:
            tracemalloc.start()
            atlas({"a": run}, 1_000_000)
            _, most = tracemalloc.get_traced_memory()
            tracemalloc.stop()
        return most

    assert peak(300) < 1.15 * peak(75)


def test_empty_and_repeated_maps_are_left_out_and_named():
    run = meadow(ice=Frost()).run(days=3)
    weed = run["weed"]
    run["twin"], run["none"], run["nearly"] = (weed.copy(deep=True) for _ in range(3))
    run["none"].values[:] = 0
    run["nearly"].values[1, 2, 2] *= 1.01
    book = atlas({"a": run}, 1_000_000)
    shown = [(layer["name"], layer["heading"]) for layer in book["layers"]]
    assert shown == [("weed", "Stocks"), ("nearly", "Stocks"), ("ice", "Environment")]
    twin, none = book["leftOut"]
    assert "(twin) is the same as" in twin
    assert none.endswith("(none) is zero or missing at every date shown.")

    other = run.assign(twin=run["nearly"], none=weed[::-1].variable)
    assert atlas({"a": run, "b": other}, 1_000_000)["leftOut"] == []


def test_a_sea_with_nothing_in_it_is_still_drawn():
    book = atlas({"a": meadow().set({"weed.rate": 0}).run(days=1)}, 1_000_000)
    assert ([layer["name"] for layer in book["layers"]], book["leftOut"]) == (["weed"], [])
