import numpy as np
import pytest

from mallotus.components.capelin.evolving import genome, heredity

SHAPE = (40, 60)


def children(pool, count, **settings):
    mothers, fathers = np.zeros(count, int), np.full(count, len(pool) - 1)
    return heredity.offspring(np.random.default_rng(2), pool, mothers, fathers, SHAPE, **settings)


def founders(count):
    return genome.at_random(np.random.default_rng(1), count, SHAPE)


def test_random_genomes_favour_no_month_place_or_parity():
    traits = genome.expressed(founders(12_000), np.ones(12_000, bool), SHAPE)
    assert np.bincount(traits.month) == pytest.approx([0] + 12 * [1000], rel=0.12)
    assert np.bincount(traits.area // 60) == pytest.approx(40 * [300], rel=0.25)
    assert np.bincount(traits.area % 60) == pytest.approx(60 * [200], rel=0.25)
    assert traits.semelparous.mean() == pytest.approx(0.5, abs=0.02)
    assert traits.mature_mass.min() >= 8


def test_each_sex_expresses_its_own_genes():
    genes = np.array(2 * [[16, 11.1, 0.9, 0.2, 2.99, 7.5, 3.5, 0.56]])
    traits = genome.expressed(genes, np.array([False, True]), SHAPE)
    assert np.transpose(traits).tolist() == [[16, 1, 2, 187, 0], [11.1, 0, 2, 187, 0.56]]


def test_every_gene_comes_from_either_parent_with_equal_chance():
    mother, father = parents = founders(2)
    young = children(parents, 4000, rate=0)
    assert ((young == mother) ^ (young == father)).all()
    assert (young == father).mean(axis=0) == pytest.approx(0.5, abs=0.03)


def test_an_area_and_a_node_are_inherited_whole_and_the_rest_apart():
    parents = founders(2)
    paternal = children(parents, 4000, rate=0) == parents[1]
    traits, inward, outward = np.split(paternal, [8, 8 + 6 * 12], axis=1)
    nodes = inward[:, :12]
    assert (traits[:, genome.ROW] == traits[:, genome.COLUMN]).all()
    assert (inward.reshape(-1, 6, 12) == nodes[:, None]).all()
    assert (outward.reshape(-1, 12, 9) == nodes[..., None]).all()
    groups = np.hstack([np.delete(traits, genome.ROW, axis=1), nodes])
    assert np.corrcoef(groups.T) == pytest.approx(np.eye(19), abs=0.06)


def test_a_gene_in_a_thousand_mutates_by_up_to_a_fifth():
    parent = founders(1)
    change = (children(parent, 15_000) / parent - 1)[:, genome.TRAITS :]
    sizes = change[change != 0]
    assert len(sizes) / change.size == pytest.approx(0.001, rel=0.06)  # 3 standard errors
    assert abs(sizes).max() <= 0.2
    assert np.quantile(sizes, [0, 0.25, 0.5, 0.75, 1]) == pytest.approx(
        [-0.2, -0.1, 0, 0.1, 0.2], abs=0.012
    )


def test_mutation_keeps_traits_possible():
    parents = founders(2)
    parents[:, : genome.TRAITS] = genome.limits(SHAPE)
    traits = genome.expressed(children(parents, 500, rate=1), np.ones(500, bool), SHAPE)
    assert (traits.month.min(), traits.month.max()) == (1, 12)
    assert (traits.area.min(), traits.area.max()) == (0, 40 * 60 - 1)
    assert (traits.mature_mass.min(), traits.allocation.max()) == (8, 1)
