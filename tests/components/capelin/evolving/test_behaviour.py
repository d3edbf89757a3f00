import numpy as np
import pytest
from kits.evolution import population_on

from mallotus.components import EvolvedBehaviour, PredationRisk, variables as v
from mallotus.components.capelin.evolving.network import Senses
from mallotus.coupler import (
    Grid,
    Model,
    ParameterError,
    WiringError,
    asks,
    component,
    held,
    individuals,
    reads,
)
from mallotus.couplings import huse_1998, huse_2004

SEA = Grid.box((15, 15), "20 km")
MIDDLE = 7 * 15 + 7
EAST, NORTH, WEST, SOUTH = 1, 2, 3, 4


def genes(move=EAST, weights=(0, 0, 0, 0, 0, 0), month=6, area=(0, 0)):
    """A network of one node, which makes a move when it fires."""
    traits = [10, 10, 0, 0, month, *area, 0.5]
    return np.concatenate([traits, weights, np.arange(9) == move])


def swimming(*genomes, count=1, mature=False, date="2001-01-01", flow=0, **settings):
    """Fish that grow by 1% a day in water of 4 degC, at a risk of 0.02 a day."""

    @component
    class Shoal:
        """Swimmers."""

        number = individuals(v.CAPELIN, "m-2", traits={v.MASS: "g", v.MATURITY: "1"})
        asked = asks(v.SWIMMING, "m d-1", about=number)
        current = reads(v.CURRENT, "m d-1")

        def start(self, now):
            fish = now.individuals(self.number)
            position = fish.centres(np.full(count, MIDDLE))
            fish.add(1.0, "placed", position=position, traits={v.MASS: 10, v.MATURITY: mature})

        def step(self, now):
            now.drift(self.number, now[self.current], swimming=now.ask(self.asked))
            fish = now.individuals(self.number)
            fish.set(v.MASS, fish.trait(v.MASS) * 1.01)

    population = population_on(SEA, np.array(genomes), senses=Senses(0.005, 2, 0.01))
    return Model(
        SEA,
        step="1 d",
        fish=Shoal(),
        behaviour=EvolvedBehaviour(population=population, **settings),
        temperature=held(v.TEMPERATURE, 4),
        current=held(v.CURRENT, flow, "m d-1"),
        risk=held(v.PREDATION_RISK, 0.02),
    ).start(date)


def travelled(simulation, days):
    """Cells along (x, y) from the start, for each fish."""
    simulation.advance(days=days)
    return simulation.stock("capelin").position.T - 7.5


@pytest.mark.parametrize(("sense", "moves"), list(enumerate([2, 3, 3, 1, 3, 3])))
def test_each_input_has_the_scale_it_evolved_with(sense, moves):
    """Inputs are 2 (2.02 for growth), and a node fires above 1.901.

    Growth is known from the second decision on, and the growth before that from the third.
    """
    heard = genes(weights=0.96 * np.eye(6)[sense])
    unheard = genes(weights=0.93 * np.eye(6)[sense])
    assert travelled(swimming(heard), 9)[0] == pytest.approx([moves, 0])
    assert travelled(swimming(unheard), 9)[0] == pytest.approx([0, 0])


def test_a_move_lasts_three_days_and_then_the_fish_compares_with_before():
    simulation = swimming(genes(NORTH, (0, 1, 0, 0, -1, 0)))  # north if it has got warmer
    assert travelled(simulation, 1)[0] == pytest.approx([0, 0])
    simulation.set("temperature", 8)
    assert travelled(simulation, 2)[0] == pytest.approx([0, 0])
    assert travelled(simulation, 1)[0] == pytest.approx([0, 1 / 3])
    assert travelled(simulation, 8)[0] == pytest.approx([0, 1])


def test_fish_share_the_genomes_and_keep_theirs_when_others_die():
    always = (0, 9, 0, 0, 0, 0)
    simulation = swimming(genes(EAST, always), genes(WEST, always), count=400)
    first = travelled(simulation, 1)[:, 0]
    assert np.mean(first > 0) == pytest.approx(0.5, abs=0.08)
    simulation.stock("capelin").remove(np.arange(400) < 99, "died")
    assert travelled(simulation, 5)[:, 0] == pytest.approx(6 * first[99:])


@pytest.mark.parametrize(
    ("date", "mature", "north"),
    [("11-01", 1, 0), ("12-01", 1, 3), ("01-01", 1, 3), ("02-01", 1, 0), ("01-01", 0, 0)],
)
def test_mature_fish_home_in_their_month_and_the_one_before(date, mature, north):
    simulation = swimming(genes(month=1.5, area=(7, 14)), mature=mature, date=f"2001-{date}")
    simulation.advance(days=15)
    assert simulation.stock("capelin").cells.tolist() == [MIDDLE + 15 * north]


def test_fish_hold_their_place_in_a_current_unless_told_not_to():
    assert travelled(swimming(genes(), flow=5e3), 4)[0] == pytest.approx([0, 0])
    assert travelled(swimming(genes(), flow=5e3, stems_current=False), 4)[0] == pytest.approx(
        [1, 1]
    )


def test_too_many_fish_are_refused():
    with pytest.raises(ParameterError, match=r"at most 50,000 .* has 50,001\. Lower the stock's"):
        swimming(genes(), count=50_001).step()


def test_it_steers_the_capelin_of_huse_2004_from_a_file_and_resumes(tmp_path):
    southward = genes(SOUTH, (0, 0, 9, 0, 0, 0))  # wherever there is risk
    population_on(huse_1998().grid, southward[None]).save(tmp_path / "fish.nc")
    behaviour = EvolvedBehaviour(population=tmp_path / "fish.nc")
    model = huse_2004(resolution=80).set({"adults.count": 300, "cod.count": 300})
    with pytest.raises(WiringError, match="predation_risk"):
        model.swap(behaviour=behaviour)
    model = model.add(risk=PredationRisk()).swap(behaviour=behaviour)

    whole, resumed = model.start(), model.start()
    fish = whole.stock("capelin")
    ids, before = fish.ids.copy(), fish.position.copy()
    whole.advance(days=4)
    resumed.restore(whole.save())
    for simulation in (whole, resumed):
        simulation.advance(days=2)
    _, then, now = np.intersect1d(ids, fish.ids, return_indices=True)
    moved = np.median(fish.position[:, now] - before[:, then], axis=1)
    assert moved == pytest.approx([0, -0.5], abs=0.05)  # two moves of 20 km, in cells of 80
    assert np.array_equal(resumed.stock("capelin").position, fish.position)
