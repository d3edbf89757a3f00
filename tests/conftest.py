"""Settings for every test."""

import gc
import os

import pytest

pytest.register_assert_rewrite("kits")

# Idle OpenMP threads spin by default, which is many times slower while other tests hold the cores.
os.environ.setdefault("OMP_WAIT_POLICY", "passive")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def pytest_collection_finish():
    """All that is imported stays, so it need not be searched for garbage again and again."""
    gc.collect()
    gc.freeze()
    gc.set_threshold(20_000)
