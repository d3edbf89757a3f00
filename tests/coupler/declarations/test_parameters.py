import math

import attrs
import numpy as np
import pint
import pytest
from kits.toys import HEAT

from mallotus.coupler import ContractError, ParameterError, component, parameter, reads


@component
class Fish:
    length: float = parameter(10, "cm", bounds=(0, 25), positive=True, source="A 2000")
    limits: tuple[float, float] = parameter((1, 2), "cm", assumed=True)
    schools: bool = parameter(True, fitted="to taste")


def test_values_arrive_in_the_declared_units():
    fish = Fish(length="110 mm", limits="(10 mm, 0.1 m)", schools="off")
    assert repr(fish) == "Fish(length=11.0, limits=(1.0, 10.0), schools=False)"
    assert Fish(limits=pint.UnitRegistry().Quantity([1, 2], "m")).limits == (100, 200)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"lenght": 1}, "Fish has no parameter 'lenght'. Did you mean 'length'?"),
        ({"length": "1 m"}, "Fish.length = 100 cm is out of range. .* above 0 to 25 cm"),
        ({"length": 0}, "out of range"),
        ({"length": "3 kg"}, "Fish.length is in 'cm', and got '3 kg'"),
        ({"length": math.nan}, "needs a finite number"),
        ({"length": True}, "needs a finite number"),
        ({"limits": 1}, "takes 2 values"),
        ({"limits": "11, 12 mm"}, "units on some values only"),
        ({"schools": 2}, "is a switch"),
    ],
)
def test_bad_values(values, message):
    with pytest.raises(ParameterError, match=message):
        Fish(**values)


@pytest.mark.parametrize("basis", [{}, {"source": "A 2000", "assumed": True}])
def test_one_basis_is_needed(basis):
    with pytest.raises(ContractError, match="exactly one of source"):
        parameter(1, "m", **basis)


def test_an_annotated_port_is_refused():
    class Annotated:
        heat: object = reads(HEAT, "degC")

    with pytest.raises(ContractError, match="Remove the annotation"):
        component(Annotated)


def test_a_component_is_frozen_and_prints_array_settings():
    @component
    class Table:
        values: object = attrs.field(default=0)

    table = Table(values=np.arange(2))
    assert repr(table) == "Table(values=array([0, 1]))"
    with pytest.raises(attrs.exceptions.FrozenInstanceError):
        table.values = 1
