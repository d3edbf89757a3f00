"""Time every kernel beside its NumPy twin, on the random arguments that the tests use.

The time is for a call, and for each value in the largest array that the kernel is given.
"""

import argparse
import copy
from functools import partial

import numpy as np
from _kernels import CASES, KERNELS, TWINS
from _timing import race, timed


def on_a_copy(function, given):
    """Many kernels work in place."""
    return timed(function, **copy.deepcopy(given))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=list(CASES), help="kernels; all by default")
    parser.add_argument("--shape", type=int, nargs=2, default=(90, 100), metavar=("NY", "NX"))
    parser.add_argument("--classes", type=int, default=60)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    rows, columns = options.shape
    print(f"{options.classes} classes on {rows} x {columns} cells, {options.threads} thread(s)")
    print(f"{'':18}{'ns a value':>10}{'µs a call':>11}{'NumPy, µs':>11}{'ratio':>7}")
    for name in options.names:
        given = CASES[name][1](np.random.default_rng(0), (rows, columns), options.classes)
        given["threads"] = options.threads
        ways = {"kernel": KERNELS[name], "twin": TWINS[name]}
        entrants = {way: partial(on_a_copy, function, given) for way, function in ways.items()}
        kernel, twin = (1e6 * seconds for seconds in race(entrants, options.repeats).values())
        each = 1000 * kernel / max(map(np.size, given.values()))
        print(f"{name:18}{each:10.2f}{kernel:11.0f}{twin:11.0f}{twin / kernel:7.1f}")


if __name__ == "__main__":
    main()
