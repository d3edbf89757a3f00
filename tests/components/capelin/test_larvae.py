"""Larvae: Reed & Balchen 1982, 3.3."""

import numpy as np
import pytest
from kits.component_rigs import CELL_AREA, by_class, flows, once, pool, start
from numpy.testing import assert_allclose

from mallotus.components import Larvae, variables as v
from mallotus.coupler import held

ASSUMED = {
    "dry_share": 0.2,
    "prey_layer": 25,
    "capture": (0.1, 0.9),
    "digestion": (0.55, 0.8),
    "learning_length": 12,
    "processing_cost": 0.4,
    "metabolism": 0.053,
    "metabolic_exponent": 0.9,
    "gut_capacity": 0.08e-3,
    "longest_step": 0.5,
}
FEW = 1e-6  # m-2: too few to thin their food
PREY_MASS = np.array([0.00192, 0.009, 0.2, 2, 3])  # mg


def hatched(size, prey=(0, 0, 0, 0, 0), **changes):
    """Larvae out of one class of eggs, among copepods (m-3) by stage."""
    sea = start(
        larvae=Larvae(**ASSUMED | changes),
        eggs=once(v.HATCHLINGS, FEW * by_class(np.eye(6)[size])),
        copepods=pool(v.COPEPODS, 25 * by_class(prey)),
        mass=held(v.COPEPOD_MASS, PREY_MASS),
    )
    sea.advance(days=1)
    return sea


def alive(sea):
    return sea.get("larvae").item() / FEW


def mean_mass(sea):
    return sea.get("larval_biomass").item() / sea.get("larvae").item()


def test_larvae_hatch_at_3_to_8_mm():
    lengths = Larvae().hatching_length(np.array([1.13, 1.16, 1.19]))
    assert_allclose(lengths, [3.02, 5.45, 8.01], atol=0.005)
    length = 20.6 * 1.185**3 - 26.7
    assert mean_mass(hatched(5, metabolism=0)) == pytest.approx(3.16e-7 * length**3.5)


def test_a_larva_that_does_not_grow_meets_the_barrier():
    """At 3.4 mm that is after ln(3.4 / 3) / 0.01 = 13 days, give or take an age class."""
    sea = hatched(0, metabolism=0)
    sea.advance(days=5)
    assert alive(sea) == pytest.approx(1)
    sea.advance(days=6)
    assert alive(sea) > 0.5
    sea.advance(days=5)
    assert alive(sea) < 0.5
    sea.advance(days=10)
    assert flows(sea, "larvae")["starved"] / CELL_AREA / FEW == pytest.approx(-1)


def test_survivors_graduate_with_their_mass_in_the_last_three_of_60_days():
    sea = hatched(5, metabolism=0)
    mass = mean_mass(sea)
    sea.advance(days=56)
    assert alive(sea) == pytest.approx(1)
    sea.advance(days=4)
    assert alive(sea) == 0
    assert sea.get("graduates").sum() / FEW == pytest.approx(1)
    assert sea.get("graduate_biomass").sum() / FEW == pytest.approx(mass)


def test_growth_on_a_full_gut_follows_the_solution_of_eq_3():
    """With no upkeep, dw/dt = (1 - alpha) beta 0.08 l^3 makes the root of length rise steadily."""
    sea = hatched(5, (1e6, 1e6, 0, 0, 0), metabolism=0, digestion=(0.5, 0.5), capture_cost=0)
    sea.advance(days=15)
    rate = 0.6 * 0.5 * 0.08e-6 / 0.2 / 3.16e-7  # 3.5 l^2.5 dl/dt = rate l^3
    length = (np.sqrt(20.6 * 1.185**3 - 26.7) + rate / 7 * 15) ** 2
    assert (mean_mass(sea) / 3.16e-7) ** (1 / 3.5) == pytest.approx(length, rel=0.02)


def test_a_larva_eats_only_what_fits_its_mouth_from_the_water_it_searches():
    sea = hatched(0, (10,) * 5, metabolism=0, capture=(1, 1), longest_step=1)
    sea.advance(days=1)
    length = 2.5 * (2**0.25 + 2**0.5) / 2  # the middle of its class, mm
    eaten = (250 - sea.get("copepods").ravel()) / FEW
    assert_allclose(eaten, [10 * 2 / 3 * np.pi * length**3 * 86_400e-9, 0, 0, 0, 0], rtol=1e-4)


def test_the_smallest_prey_just_repays_its_capture():
    larvae = Larvae(**ASSUMED | {"digestion": (0.5, 0.5)})
    dry_mg = 200 * 3.16e-7 * (10 * v.LARVAL_LENGTHS.centres) ** 3.5
    assert_allclose(200 * larvae.smallest_prey * 0.6 * 0.5, 4.86e-6 * dry_mg**0.9)


@pytest.mark.parametrize(
    ("density", "size", "lives"),
    [(4000, 3, True), (4000, 5, True), (1000, 3, False), (1000, 5, True)],
)
def test_at_a_few_thousand_prey_they_grow_and_at_few_only_the_largest_live(density, size, lives):
    """Fig. 8."""
    sea = hatched(size, (density / 2, density / 2, 0, 0, 0))
    mass = mean_mass(sea)
    sea.advance(days=56)
    assert (alive(sea) > 0.5) == lives
    if lives:
        assert mean_mass(sea) > 2 * mass
