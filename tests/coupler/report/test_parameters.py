import json

import xarray as xr
from kits.searches import REED

from mallotus.coupler.report._parameters import roles


def test_a_reason_comes_before_the_defaults_source_or_in_its_place():
    model = REED.set({"reed.rate": 0.2}, fitted="to a pond")
    described = model.set({"reed.seedling": 1}, source="Ng 1990").manifest
    (role,) = roles([xr.Dataset(attrs={"mallotus_model": json.dumps(described)})])
    assert [row.source for row in role.rows[:3]] == [
        "Ng 1990",
        "fitted: to a pond; assumed",
        "assumed",
    ]
