"""The chain in xarray-simlab, which runs in an environment of its own.

For each number of steps on its input, it prints the seconds and the last component's map as JSON.
"""

import json
import sys
import time
import warnings

import numpy as np
import xsimlab as xs
from _chain import COMPONENTS, SHAPE


@xs.process
class Counter:
    value = xs.variable(dims=("y", "x"), intent="out")

    def initialize(self):
        self.value = np.zeros(SHAPE)

    def run_step(self):
        self.value = self.value + 1.0


def link(before):
    @xs.process
    class Link:
        given = xs.foreign(before, "value")
        value = xs.variable(dims=("y", "x"), intent="out")

        def run_step(self):
            self.value = self.given + 1.0

    return Link


if __name__ == "__main__":
    warnings.filterwarnings("ignore", category=FutureWarning, module="xsimlab")
    chain = [Counter]
    while len(chain) < COMPONENTS:
        chain.append(link(chain[-1]))
    model = xs.Model({f"link{n}": process for n, process in enumerate(chain)})
    last = f"link{COMPONENTS - 1}__value"
    for line in sys.stdin:
        days = np.arange(int(line) + 1)
        setup = xs.create_setup(model=model, clocks={"day": days}, output_vars={last: None})
        began = time.perf_counter()
        results = setup.xsimlab.run(model=model)
        seconds = time.perf_counter() - began
        print(json.dumps([seconds, results[last].values.tolist()]), flush=True)
