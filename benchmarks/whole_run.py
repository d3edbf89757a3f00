"""`reed-balchen-1982` beside the same model on the NumPy twins, and its share of time in kernels.

The runs advance a year each in turn, on one thread, with the audit on and no output.
"""

import argparse
import time
from itertools import product

import numpy as np
from _kernels import KERNELS, TWINS, named, replaced
from _timing import report, report_speed, require_equal, timed

from mallotus.couplings import reed_balchen_1982

TOLERANCE = 1e-6  # of each variable's largest value; the twins add in another order


def all_occupied(*arguments, **options):
    """A stock learns from `totals` which classes it may skip. This one tells it of none."""
    *sums, occupied = TWINS["totals"](*arguments, **options)
    return *sums, np.ones_like(occupied)


def drift_of_all(*arguments, **options):
    call = named("drift", arguments, options)
    if len(call["classes"]) != call["content"].shape[1]:
        raise SystemExit("The run on the twins skips classes, so it is not the one to beat.")
    return TWINS["drift"](**call)


class Clock:
    """Adds up the time inside the functions that it wraps."""

    def __init__(self):
        self.calls = []

    def wrap(self, function):
        now, note = time.perf_counter, self.calls.append

        def clocked(*arguments, **options):
            began = now()
            result = function(*arguments, **options)
            note(now() - began)
            return result

        return clocked

    def read(self):
        """The seconds and the calls since the last reading."""
        reading = sum(self.calls), len(self.calls)
        self.calls.clear()
        return reading


def wrapper_cost():
    """The seconds that a wrapper adds to a call: to its own reading, and in all."""
    clock, count = Clock(), 2000

    def repeat(function):
        for _ in range(count):
            function(1, 2)

    bare = min(timed(repeat, max) for _ in range(50))
    runs = [(timed(repeat, clock.wrap(max)), clock.read()[0]) for _ in range(50)]
    whole, inside = (np.min(runs, axis=0) - bare) / count
    return inside, whole


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--years", type=int, default=24)
    parser.add_argument("--days", type=int, help="in place of whole years")
    parser.add_argument("--quick", action="store_true", help="without the twins: the share only")
    options = parser.parse_args()
    model, clock = reed_balchen_1982().with_transport("upwind"), Clock()
    ways = {
        "ours": {},
        "clocked": {name: clock.wrap(kernel) for name, kernel in KERNELS.items()},
    }
    if not options.quick:
        ways["twins"] = TWINS | {"totals": all_occupied, "drift": drift_of_all}
    runs, seconds = {}, dict.fromkeys(ways, 0.0)
    for way, stand_ins in ways.items():
        with replaced(stand_ins):
            runs[way] = model.start()
    clock.read()
    ours, in_kernels = runs["ours"], np.zeros(2)
    for _ in range(1 if options.days else options.years):
        days = options.days or (ours.date.replace(year=ours.date.year + 1) - ours.date).days
        for way, stand_ins in ways.items():
            with replaced(stand_ins):
                seconds[way] += timed(runs[way].advance, days=days)
        in_kernels += clock.read()
        print(f"To {ours.date:%Y-%m-%d}:", ", ".join(f"{w} {s:.1f} s" for w, s in seconds.items()))
        for way, name in product(list(ways)[1:], ours.variables):
            require_equal(f"{name} ({way})", ours.get(name), runs[way].get(name), TOLERANCE)

    title = "reed-balchen-1982, " + (f"{days} d" if options.days else f"{options.years} year(s)")
    if twins := seconds.get("twins"):
        report_speed(f"{title}: x the NumPy twins", seconds["ours"], twins, "s", least=10)
    (inside, calls), (to_reading, to_run) = in_kernels, wrapper_cost()
    inside, whole = inside - calls * to_reading, seconds["clocked"] - calls * to_run
    detail = f"{inside:.3g} of {whole:.3g} s, in {calls:,.0f} calls"
    report(f"{title}: % of the time in kernels", 100 * inside / whole, detail, least=70)


if __name__ == "__main__":
    main()
