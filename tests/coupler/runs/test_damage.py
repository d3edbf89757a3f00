"""A damaged file is refused, and before its sizes are believed."""

import io
import tracemalloc
import zipfile

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from kits.toys import meadow

from mallotus.coupler import DataError, Snapshot
from mallotus.coupler.io import open_results, read_snapshot, write_snapshot
from mallotus.couplings import huse_2004


def peak_until_refused(read, path):
    tracemalloc.start()
    try:
        with pytest.raises(DataError, match="damaged"):
            read(path)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_results_that_count_too_many_records(tmp_path):
    meadow().run(days=20, out=tmp_path).close()
    with (tmp_path / "results.nc").open("r+b") as file:
        file.seek(4)
        file.write(b"\x01")
    assert peak_until_refused(open_results, tmp_path) < 1e6


def test_a_checkpoint_whose_array_claims_too_many_values(tmp_path):
    header = io.BytesIO()
    shape = {"descr": "<f8", "fortran_order": False, "shape": (10**8,)}
    np.lib.format.write_array_header_1_0(header, shape)
    with zipfile.ZipFile(tmp_path / "c.zip", "w") as archive:
        archive.writestr("facts.json", '{"format": 1}')
        archive.writestr("x.npy", header.getvalue())
    assert peak_until_refused(read_snapshot, tmp_path / "c.zip") < 1e6


@pytest.mark.parametrize("model", [meadow, huse_2004])
def test_a_checkpoint_without_any_one_of_its_arrays(model):
    simulation = model().start()
    saved = simulation.save()
    for name, array in saved.arrays.items():
        others = {key: each for key, each in saved.arrays.items() if key != name}
        wrong = [] if name.startswith("stock/") else [others | {name: array[..., None]}]
        for arrays in (others, *wrong):
            with pytest.raises(DataError, match=f"it lacks '{name}'"):
                simulation.restore(Snapshot(saved.facts, arrays))


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.floats(0, 1, exclude_max=True), st.integers(0, 7))
def test_a_flipped_bit_is_refused_or_harmless(tmp_path_factory, share, bit):
    path, values = tmp_path_factory.getbasetemp() / "flipped.zip", np.arange(3.0)
    write_snapshot(Snapshot({"time": 5}, {"x": values}), path)
    content = bytearray(path.read_bytes())
    content[int(share * len(content))] ^= 1 << bit
    path.write_bytes(content)
    try:
        found = read_snapshot(path)
    except DataError:
        return
    assert found.facts == {"time": 5}
    assert all((array == values).all() for array in found.arrays.values())
