"""A Landlab component, through its BMI, in a role of a model and on its own."""

import tempfile
from pathlib import Path

import numpy as np
from _checks import finish, report
from landlab.bmi import wrap_as_bmi
from landlab.components import LinearDiffuser

from mallotus.coupler import Grid, Model, Variable, component, reads, writes
from mallotus.coupler.bmi import from_bmi

FIELD, FLOOR = "topographic__elevation", Variable("sea_floor", "cm")
SETTINGS = """
linear_diffuser: {linear_diffusivity: 0.0001}
clock: {start: 0, stop: 1000000, step: 21600}
grid:
  RasterModelGrid:
  - [6, 7]
  - xy_spacing: 10.0
  - fields:
      node:
        topographic__elevation:
          sine: [{amplitude: 2.0, wavelength: 50.0}]
"""


@component
class Sounder:
    """Notes the height of the floor."""

    floor = reads(FLOOR, "m")
    noted = writes(Variable("noted", "m"), "m")

    def step(self, now):
        now[self.noted] = now[self.floor]


with tempfile.TemporaryDirectory() as folder:
    (config := Path(folder, "diffuser.yaml")).write_text(SETTINGS)
    Diffuser = wrap_as_bmi(LinearDiffuser)
    alone = Diffuser()
    alone.initialize(str(config))
    first = alone.get_value_ptr(FIELD).copy()
    for _ in range(40):
        alone.update()
    floor = from_bmi(Diffuser, config, outputs={FIELD: FLOOR})
    simulation = Model(Grid.box((6, 7), "10 m"), floor=floor, sounder=Sounder()).start()
    simulation.advance(days=10)
    wrapped, own = simulation.get("sea_floor", "m").ravel(), alone.get_value_ptr(FIELD)
    figure = (
        f"{abs(wrapped - own).max():g} m, where the floor moved by {abs(own - first).max():.2f}"
    )
    report(
        "Wrapped, against on its own", figure, np.array_equal(wrapped, own) and (own != first).any()
    )
finish()
