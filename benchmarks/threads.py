"""A year of `barents-sea` at 20 km on two threads against one, which must give the same bits."""

import argparse

import numpy as np
from _timing import report_speed, timed

from mallotus.couplings import barents_sea

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=360)
    days = parser.parse_args().days
    model = barents_sea(resolution=20).with_transport("upwind")
    pair = [model.start(threads=threads) for threads in (1, 2)]
    for simulation in pair:
        simulation.step()  # the first one also works out what is constant
    turns = [min(60, days - done) for done in range(0, days, 60)]
    one, two = np.sum([[timed(run.advance, days=turn) for run in pair] for turn in turns], axis=0)
    first, second = (simulation.save().arrays for simulation in pair)
    if unequal := [name for name in first if first[name].tobytes() != second[name].tobytes()]:
        raise SystemExit(f"Two threads changed {', '.join(unequal)}.")
    report_speed("barents-sea at 20 km: two threads, x one", two, one, f"s for {days} d", least=1.6)
