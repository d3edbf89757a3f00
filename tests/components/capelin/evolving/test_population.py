import attrs
import netCDF4
import numpy as np
import pytest
import xarray as xr
from kits.evolution import population_on

from mallotus.components import variables as v
from mallotus.components.capelin.evolving import genome
from mallotus.components.capelin.evolving.network import Senses
from mallotus.components.capelin.evolving.population import EvolvedPopulation, genomes_on
from mallotus.coupler import DataError, Grid, Model, ParameterError, component, held, individuals

SEA = Grid.box((6, 8), "20 km")
FOUNDERS = genome.at_random(np.random.default_rng(5), 10, SEA.shape)


@component
class Dwindling:
    """Loses its first strategy in each step."""

    number = individuals(v.CAPELIN, "m-2", traits={}, genomes=True)
    senses, threshold, move_every = Senses(risk=0.03), 0.8, 3.0

    def start(self, now):
        fish = now.individuals(self.number)
        fish.add(1.0, "placed", position=fish.centres(np.arange(10)), genomes=FOUNDERS)

    def step(self, now):
        fish = now.individuals(self.number)
        fish.remove(np.arange(len(fish)) == 0, "died")


MODEL = Model(SEA, step="3 d", start="2001-01-01", capelin=Dwindling())


@pytest.fixture
def file(tmp_path):
    population_on(SEA).save(tmp_path / "fish.nc")
    return tmp_path / "fish.nc"


def test_it_comes_back_bit_for_bit(tmp_path):
    saved = population_on(SEA, senses=Senses(0.1 / 3, 2.5, 0.007), threshold=0.8)
    saved.save(tmp_path / "fish.nc")
    loaded = EvolvedPopulation.load(tmp_path / "fish.nc")
    assert loaded == saved != population_on(SEA)
    for name in ("genomes", "lon", "lat", "angle"):
        assert getattr(loaded, name).tobytes() == getattr(saved, name).tobytes()


def test_the_living_are_taken_from_a_simulation_or_its_folder(tmp_path):
    simulation = MODEL.start()
    simulation.advance(days=9)
    taken = EvolvedPopulation.of(simulation)
    assert np.array_equal(taken.genomes, FOUNDERS[3:])
    assert (taken.cell, taken.days, taken.threshold, taken.senses.risk) == (20e3, 3, 0.8, 0.03)
    MODEL.run(days=9, seed=4, out=tmp_path / "run").close()
    assert EvolvedPopulation.of_run(tmp_path / "run", MODEL) == taken


def test_there_must_be_a_living_stock_that_evolves():
    simulation = MODEL.start()
    simulation.advance(days=30)
    with pytest.raises(ParameterError, match="The stock has died out"):
        EvolvedPopulation.of(simulation)
    with pytest.raises(ParameterError, match=r"has 0 stocks that evolve.*such as huse-1998"):
        EvolvedPopulation.of(MODEL.swap(capelin=held(v.TEMPERATURE, 1)).start())


@pytest.mark.parametrize(
    "damage",
    [
        lambda whole: b"",
        lambda whole: b"year,catch\n",
        lambda whole: whole[:100],
        lambda whole: whole[: len(whole) // 2],
        lambda whole: whole[:9000] + bytes([whole[9000] ^ 1]) + whole[9001:],
        lambda whole: whole.replace(b"genomes", b"gnomish"),
    ],
)
def test_a_damaged_file_is_refused(file, damage):
    file.write_bytes(damage(file.read_bytes()))
    with pytest.raises(DataError, match=r"fish.nc is damaged.*save it again\.$"):
        EvolvedPopulation.load(file)


def test_a_later_a_foreign_and_a_missing_file_are_refused(file):
    with netCDF4.Dataset(file, "a") as later:
        later.mallotus_population_format = 99
    with pytest.raises(DataError, match=r"is in format 99.*Upgrade Mallotus"):
        EvolvedPopulation.load(file)
    xr.Dataset({"depth": 1.0}).to_netcdf(file)
    with pytest.raises(DataError, match=r"fish\.nc holds no evolved population"):
        EvolvedPopulation.load(file)
    with pytest.raises(DataError, match=r"There is no file .*other\.nc"):
        EvolvedPopulation.load(file.with_name("other.nc"))


def test_a_folder_that_is_not_there_is_named(tmp_path):
    with pytest.raises(DataError, match=r"Cannot write .*absent.*a folder that exists"):
        population_on(SEA).save(tmp_path / "absent" / "fish.nc")


def test_spawning_areas_keep_their_place_on_a_larger_grid():
    part = {name: getattr(SEA, name)[2:, 3:] for name in ("lon", "lat", "wet", "dx", "dy", "angle")}
    evolved = population_on(attrs.evolve(SEA, x=SEA.x[3:], y=SEA.y[2:], **part))
    place, moved = [genome.ROW, genome.COLUMN], genomes_on(evolved, SEA)
    assert (moved[:, place] // 1 == evolved.genomes[:, place] // 1 + (2, 3)).all()
    assert (np.delete(moved, place, 1) == np.delete(evolved.genomes, place, 1)).all()
    with pytest.raises(ParameterError, match="The grid is turned 90 degrees"):
        genomes_on(evolved, attrs.evolve(SEA, angle=SEA.angle + 90))


def test_a_draw_uses_every_genome_evenly():
    drawn = genome.drawn_from(population_on(SEA).genomes, np.random.default_rng(0), 120)
    assert np.unique(drawn, axis=0, return_counts=True)[1].tolist() == 40 * [3]
