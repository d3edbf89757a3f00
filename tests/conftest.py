"""Settings for every test."""

import os

import pytest

pytest.register_assert_rewrite("kits")

# Idle OpenMP threads spin by default, which is many times slower while other tests hold the cores.
os.environ.setdefault("OMP_WAIT_POLICY", "passive")
