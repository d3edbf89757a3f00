"""One map through time, packed small.

Each frame is averaged over square blocks of cells, and each block with sea in it becomes one
byte: its level on the colour scale, less that of the block before. The bytes are deflated.
"""

import base64
import zlib
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

import attrs
import numpy as np

from mallotus.coupler.report._plots.layers import Layer, Scale
from mallotus.coupler.report._plots.results import Values

TOP_LEVEL = 62  # even, so that a scale round zero has a level for it
MISSING = 255
_TRIAL_FRAMES = 7
_LARGEST_UNPACKED = 16_000_000  # bytes that one animation may take in the browser


@attrs.frozen(eq=False, slots=False)
class Animation:
    """A layer at some records. With a `threshold` it shows only where that is reached."""

    layer: Layer
    records: Values
    sea: Values
    scale: Scale
    finest: int = 1  # cells along the side of a block
    threshold: float | None = None

    def estimate(self, block: int) -> float:
        """The bytes that it would take in the page, judged from a few frames."""
        sizes = [len(zlib.compress(x, 1)) for x in self._levels([self._trial()], block)]
        return 4 / 3 * sizes[0] * self._count / min(self._count, _TRIAL_FRAMES)

    def pack(self, room: float) -> dict[str, Any]:
        """The animation at the finest resolution that fits into so many bytes of the page."""
        block, coarsest = self.finest, max(self.sea.shape)
        while True:
            last = block >= coarsest
            unpacked = self._count * self.sea.sum() / block**2
            if last or (unpacked <= _LARGEST_UNPACKED and self.estimate(block) <= 1.1 * room):
                data = self._deflate(block)
                if last or len(data) <= room:
                    return {"block": block, "frames": self._count, "data": data}
            block += 1 + block // 4

    @cached_property
    def _count(self) -> int:
        return 1 if self.layer.constant else len(self.records)

    def _trial(self) -> Values:
        # Steps of the golden ratio do not keep landing in the same season.
        spread = (np.arange(_TRIAL_FRAMES) * 0.618034 + 0.5) % 1 * len(self.records)
        few = self.records[np.sort(spread.astype(int))][: self._count]
        return np.concatenate(list(self.layer.frames(few)))

    def _deflate(self, block: int) -> str:
        packer = zlib.compressobj(5)
        parts = [packer.compress(x) for x in self._levels(self.layer.frames(self.records), block)]
        return base64.b64encode(b"".join([*parts, packer.flush()])).decode()

    def _levels(self, frames: Iterable[Values], block: int) -> Iterator[bytes]:
        cells = _block_sums(self.sea[None].astype(np.float32), block)[0]
        for maps in frames:
            if self.threshold is not None:
                maps = (maps >= self.threshold).astype(np.float32)
            means = _block_sums(np.where(self.sea, maps, 0), block)[:, cells > 0] / cells[cells > 0]
            levels = self._quantised(means)
            yield np.diff(levels, axis=1, prepend=np.uint8(0)).tobytes()

    def _quantised(self, values: Values) -> Values:
        low, high = self.scale.low, self.scale.high
        if self.scale.log:
            values, low, high = np.log(np.maximum(values, low)), np.log(low), np.log(high)
        levels = np.rint((values.astype(float) - low) / (high - low) * TOP_LEVEL)
        return np.where(np.isfinite(levels), levels.clip(0, TOP_LEVEL), MISSING).astype(np.uint8)


def _block_sums(maps: Values, block: int) -> Values:
    for _ in "yx":
        sums = maps[:, ::block].copy()
        for offset in range(1, block):
            rows = maps[:, offset::block]
            sums[:, : rows.shape[1]] += rows
        maps = sums.swapaxes(1, 2)
    return maps
