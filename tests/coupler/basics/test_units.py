import pint
import pytest

from mallotus.coupler import UnitError
from mallotus.coupler._basics.units import conversion, convertible, magnitude

FOREIGN = pint.UnitRegistry()


@pytest.mark.parametrize(
    ("given", "units", "expected"),
    [
        ("1 m s-1", "km d-1", 86.4),
        ("1 meter second-1", "cm/s", 100),
        ("1 kg/m2/d", "g m**-2 d^-1", 1000),
        ("1 m⁻²", "km-2", 1e6),
        ("1 kt", "t", 1e3),
        ("1 Mt", "kg", 1e9),
        ("35 1e-3", "%", 3.5),
        ("1 knot", "m h-1", 1852),
        ("1 per year", "d-1", 1 / 365.25),
        *((f"5 {name}", "K", 278.15) for name in ("degC", "Celsius", "degrees_C", "°C", "degC^1")),
        ("278150 mK", "degC", 5),
        ("500 0.01 degC", "K", 278.15),
        ("0 degC", "mK", 273150),
        # Differences have no offset.
        ("2 K", "delta_degC", 2),
        ("2 degC", "delta_degC", 2),
        ("2 delta_degC", "K", 2),
        ("0.1/K", "degC-1", 0.1),
        ("3 degC d-1", "K d-1", 3),
        (FOREIGN.Quantity(11, "cm"), "mm", 110),
        (FOREIGN.Quantity(5, "degC"), "K", 278.15),
        (FOREIGN.Quantity(5, "delta_degC"), "K", 5),
        (FOREIGN.Quantity(2, "g/m**2/day"), "kg m-2 d-1", 0.002),
        (FOREIGN.Quantity(2, "kilotonne"), "t", 2000),
        (FOREIGN.Quantity(0.5), "%", 50),
    ],
    ids=str,
)
def test_reads_the_fields_spellings(given, units, expected):
    assert magnitude(given, units) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("given", "units", "message"),
    [
        ("1 ton", "kg", "ambiguous: write 't' for tonnes"),
        ("1 mt", "kg", "'Mt' for millions"),
        ("1 mg C m-3", "mg m-3", "if it is carbon, leave it out"),
        ("1 individuals m-2", "m-2", "the variable's substance"),
        ("1 nm", "m", "'nmi' for nautical miles"),
        ("1 month", "d", "months differ in length"),
        ("1 kt", "m s-1", r"'kt' \(\[mass\]\) cannot be converted to 'm s-1'"),
        ("1 furlong", "m", "'furlong' .* is not a known unit"),
        ("1 kg/(m2 d)", "kg m-2 d-1", "Cannot read the units"),
        ("1 m0.5", "1", "fractional power"),
        ("1 500 m", "m", "not a number with units"),
        ("1,5 m", "m", "not a number with units"),
        ("1.2.3", "1", "not a number with units"),
        (FOREIGN.Quantity(1, "kt"), "t", "'knot' .* cannot be converted"),
        (FOREIGN.Quantity(1, "ton"), "t", "ambiguous"),
    ],
    ids=str,
)
def test_refuses_what_it_could_misread(given, units, message):
    with pytest.raises(UnitError, match=message):
        magnitude(given, units)


def test_decimal_factors_are_exact():
    assert conversion("cm", "mm") == (10, 0)


def test_allometric_units_convert():
    assert magnitude("1 kg^0.25 d-1", "g^0.25 yr-1") == pytest.approx(1000**0.25 * 365.25)
    assert conversion("kg^(-1/3)", "g**-0.333333333").scale == pytest.approx(0.1)
    assert not convertible("g^0.25 yr-1", "g^0.3 yr-1")
