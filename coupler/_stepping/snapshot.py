"""All of a simulation's state, as plain values."""

from collections.abc import Mapping
from typing import Any

import attrs

from mallotus.coupler._basics import clock
from mallotus.coupler.arrays import Array


@attrs.frozen(eq=False, repr=False)
class Snapshot:
    """A simulation at one moment: `facts` are plain values that JSON can hold."""

    facts: Mapping[str, Any]
    arrays: Mapping[str, Array]

    def __repr__(self) -> str:
        when = f" at {clock.format_time(self.facts['time'])}" if "time" in self.facts else ""
        return f"<Snapshot{when}>"
