"""How values travel while a model runs: a slot for each variable, and a feed for each input."""

from collections.abc import Callable
from enum import IntEnum

import numpy as np

from mallotus.coupler._basics import units
from mallotus.coupler._declarations.ports import End
from mallotus.coupler.arrays import Array, read_only


class Phase(IntEnum):
    """How far a model step has come, and so what can be read."""

    PREPARE = -1  # only what holds for the whole run can be read
    SHOW = 0  # nothing may change
    START = 1
    EVENT = 2
    CLAIM = 3
    STEP = 4


# Looking a member up on its enum is slow, and every read and write would do it.
PREPARE, SHOW, START, EVENT, CLAIM, STEP = Phase


class Slot:
    """A variable at its writer, in the writer's units."""

    def __init__(self, end: End, shape: tuple[int, ...], initial: float = 0.0) -> None:
        self.end = end
        self.value = np.full(shape, initial, dtype=float)  # for amounts: all sent this year
        self.latest = read_only(self.value)
        self.flat = self.value.reshape(-1)
        self.mailboxes: list[Mailbox] = []  # that take each value as it is written or sent
        self.fetch: Callable[[], Array] = lambda: self.value
        self.fresh = False
        self.used = False  # whether it has been written or sent to
        self._snapshot = np.zeros(shape)
        self._published = read_only(self._snapshot)

    def published(self) -> Array:
        """The value at the start of the step."""
        if not self.fresh:
            self.publish(self.fetch())
        return self._published

    def publish(self, value: Array) -> None:
        """Make a value the one that is read."""
        self._snapshot[...] = value
        self.fresh = True


class Feed:
    """What one input sees, in the units it asked for."""

    phase = Phase.SHOW  # the first in which it can be read
    divided = False  # whether sub-steps share it out
    lag = 0.0  # s by which it is held back

    def __init__(self, source: Callable[[], Array], convert: units.Conversion) -> None:
        self._source, self._convert = source, convert
        self._converts = convert != units.Conversion()

    def read(self, sub_steps: int) -> Array:
        """The value, read-only."""
        value = self._source()
        if self.divided and sub_steps > 1:
            return read_only(np.asarray(self._convert(value) / sub_steps))
        return read_only(np.asarray(self._convert(value))) if self._converts else value


class Confluence(Feed):
    """The sum of the feeds of one input, which has several senders or a list of variables."""

    def __init__(self, feeds: list[Feed]) -> None:
        self._feeds = feeds
        self.phase, self.lag = max(feed.phase for feed in feeds), max(feed.lag for feed in feeds)

    def read(self, sub_steps: int) -> Array:
        """The value, read-only."""
        return read_only(np.asarray(sum(feed.read(sub_steps) for feed in self._feeds)))


class Mailbox(Feed):
    """A feed that gathers many values between two runs of its reader: their sum, or their mean."""

    reader, share = "", 1.0  # the role that it serves, and the part of the source that this gets

    def __init__(
        self, slot: Slot, convert: units.Conversion, *, summing: bool, lagged: bool
    ) -> None:
        self.divided = summing
        self.lagged = lagged
        self.slot = slot
        self.spread = 0  # if above 0: the sub-steps of a group, which all share one delivery
        # Rows: written in this step and held back by a lag; waiting for the reader; delivered.
        self.amounts = np.zeros((3, *slot.value.shape))
        self.weights = np.zeros(3)
        delivered = read_only(self.amounts[2, ...])
        super().__init__(lambda: delivered, convert)

    def read(self, sub_steps: int) -> Array:
        """The value, read-only."""
        if self.divided and not self.weights[2]:  # nothing came, so there is nothing to work out
            return self._source()
        return super().read(sub_steps * (self.spread or 1))

    def post(self, value: Array, seconds: float = 1.0) -> None:
        """Take a value that held for some time, or an amount."""
        row = 0 if self.lagged else 1
        self.amounts[row] += value if self.divided else value * seconds
        self.weights[row] += seconds

    def release(self) -> None:
        """Pass on what the lag held back in the step before."""
        if self.weights[0]:
            self.amounts[1] += self.amounts[0]
            self.weights[1] += self.weights[0]
            self.amounts[0] = self.weights[0] = 0

    def deliver(self) -> None:
        """Hand the reader all that has gathered."""
        if self.spread:
            return
        if self.weights[1]:
            self.amounts[2] = self.amounts[1] if self.divided else self.amounts[1] / self.weights[1]
            self.weights[2] = self.weights[1]
            self.amounts[1] = self.weights[1] = 0
        elif not self.divided:  # a slower writer's last value still holds
            self.amounts[2] = self.slot.value
        elif self.weights[2]:
            self.amounts[2] = self.weights[2] = 0
