"""Which super-individuals to split or merge, so that their count stays what was asked for."""

import numpy as np

from mallotus.coupler.arrays import Array, Indices, ratio


def to_split(number: Array, wanted: int) -> Indices:
    """Up to `wanted` of the most abundant, none of which would have to be halved twice first."""
    largest = np.flatnonzero(number > number.max() / 2)
    if len(largest) > wanted:  # only the top few need sorting
        largest = largest[number[largest] >= np.partition(number[largest], -wanted)[-wanted]]
    return largest[np.argsort(-number[largest], kind="stable")[:wanted]]


def to_merge(
    group: Indices, number: Array, position: Array, size: Array, wanted: int
) -> tuple[Indices, Indices]:
    """Up to `wanted` pairs within groups, as those to keep and those to merge into them.

    Neighbours in space and size are paired, and the pairs that blur their group least go
    first. `position` is in cells; `size` in units that matter as much as a cell.
    """
    column, row = position.astype(np.intp)
    order = np.lexsort((size, np.where(row % 2, -column, column), row, group))
    first, second = order[:-1], order[1:]
    apart = ((position[:, first] - position[:, second]) ** 2).sum(axis=0)
    apart += (size[first] - size[second]) ** 2
    share = ratio(number, np.bincount(group, number)[group])
    cost = np.minimum(share[first], share[second]) * apart
    cost[group[first] != group[second]] = np.inf

    # A pair must be cheaper than both that overlap it; ties go to every other pair.
    rank = np.empty(len(cost))
    rank[np.lexsort((np.arange(len(cost)) % 2, cost))] = np.arange(len(cost))
    padded = np.concatenate([[np.inf], rank, [np.inf]])
    free = np.flatnonzero((rank < padded[:-2]) & (rank < padded[2:]) & (cost < np.inf))
    chosen = free[np.argsort(rank[free])[: min(wanted, len(free) // 2 + 1)]]
    first, second = first[chosen], second[chosen]
    larger = number[first] >= number[second]
    return np.where(larger, first, second), np.where(larger, second, first)
