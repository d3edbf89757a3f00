"""Counter-based random numbers: a draw depends on its key alone, never on the draws before it."""

import hashlib

import numpy as np
from numpy.typing import ArrayLike

from mallotus.coupler.arrays import Array


def key_of(*parts: object) -> int:
    """A 128-bit key that is the same on every machine and in every process."""
    return int.from_bytes(hashlib.blake2b(repr(parts).encode(), digest_size=16).digest())


def generator(key: int) -> np.random.Generator:
    """A stream of its own for each key."""
    return np.random.Generator(np.random.Philox(key=key))


def uniform(key: int, ids: ArrayLike) -> Array:
    """One number in [0, 1) for each id, whatever other ids are drawn with it.

    This is output number `id` of the SplitMix64 stream (Steele, Lea and Flood 2014) for the key.
    """
    with np.errstate(over="ignore"):
        bits = np.asarray(ids).astype(np.uint64) * np.uint64(0x9E3779B97F4A7C15)
        bits = bits + np.uint64(key % 2**64)
        bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
        bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.asarray(((bits ^ (bits >> np.uint64(31))) >> np.uint64(11)) * 2.0**-53)


def lifelong(ids: ArrayLike) -> Array:
    """A number in [0, 1) for each lasting id, which is the same in every step and every run."""
    return uniform(0, ids)
