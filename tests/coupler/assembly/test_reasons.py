import pickle

import attrs
import pytest
from kits.searches import REED, Ishigami, Reed

from mallotus.coupler import ParameterError

FITTED = REED.set({"reed.rate": 0.2}, fitted="to a pond").set(
    {"reed.seedling": 1}, source="Ng 1990"
)
REASONS = {"reed.rate": "fitted: to a pond", "reed.seedling": "Ng 1990"}


def test_reasons_last_as_long_as_their_values():
    assert REED.reasons == {}
    assert pickle.loads(pickle.dumps(FITTED)).reasons == REASONS
    assert FITTED.add(other=Ishigami()).replace(step="2 d").without("other").reasons == REASONS
    assert FITTED.set({"reed.rate": 0.2}).reasons == REASONS
    taller = attrs.evolve(FITTED.components["reed"], seedling=2)
    assert FITTED.swap(reed=taller).reasons == REASONS | {
        "reed.seedling": "given to the component, with no reason"
    }
    assert "reed.rate" not in FITTED.swap(reed=Reed()).reasons
    assert FITTED.swap(reed=Ishigami()).reasons == {}


def test_a_value_without_a_reason_is_the_users():
    assert FITTED.set({"reed.rate": 0.3}).reasons["reed.rate"] == "set by the user"
    assert FITTED.set({"reed.rate": 0.3}, assumed=True).reasons["reed.rate"] == "assumed"
    assert FITTED.reasons == REASONS


@pytest.mark.parametrize("reasons", [{"assumed": True, "fitted": True}, {"source": True}])
def test_refuses_two_reasons_or_a_nameless_source(reasons):
    with pytest.raises(ParameterError, match="Give set one of source="):
        REED.set({"reed.rate": 0.3}, **reasons)
