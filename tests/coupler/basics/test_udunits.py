import cf_units
import pytest

from mallotus.coupler._basics import units
from mallotus.coupler._basics.udunits import for_udunits


@pytest.mark.parametrize(
    ("ours", "reference", "one_is"),
    [
        ("kt", "kg", 1e6),
        ("Mt yr-1", "kg d-1", 1e9 / 365.25),
        ("t km-2", "g m-2", 1),
        ("nmi", "m", 1852),
        ("kt/nmi^2", "kg m-2", 1e6 / 1852**2),
        ("knot", "m h-1", 1852),
        ("Sv", "m3 s-1", 1e6),
        ("cd", "s", 864),
        ("billion", "1", 1e9),
        ("1e9", "1", 1e9),
        ("%", "1", 0.01),
        ("", "1", 1),
        ("deg", "degree", 1),
        ("degC", "K", 274.15),
        ("degrees C", "K", 274.15),
        ("delta_degC", "K", 1),
        ("degC d", "K s", 86400),
        ("mg per m³", "kg m-3", 1e-6),
    ],
)
def test_udunits_gives_a_unit_the_size_that_we_do(ours, reference, one_is):
    assert cf_units.Unit(for_udunits(ours)).convert(1.0, reference) == pytest.approx(one_is, 1e-12)


def test_every_spelling_that_is_passed_on_unchanged_means_the_same():
    bases = {"m": "km cm mm um", "kg": "g cg mg ug t Gg", "s": "min h d", "m3": "L",
             "kg m2 s-2": "J", "J s-1": "W", "mol": "mmol"}  # fmt: skip
    for base, names in bases.items():
        for name in names.split():
            assert for_udunits(name) == name
            ours = units.conversion(name, base).scale
            assert cf_units.Unit(name).convert(1.0, base) == pytest.approx(ours, 1e-12)
