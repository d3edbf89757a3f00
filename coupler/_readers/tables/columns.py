"""What a caller asks of a table."""

import math
from collections.abc import Mapping

import attrs


@attrs.frozen
class Column:
    """One quantity. Without units it is a whole number that labels a row, such as the year."""

    name: str
    synonyms: str = ""  # other headers, between commas; case and punctuation do not count
    units: str | None = None
    bounds: tuple[float, float] = (0, math.inf)
    peak: float = 0  # a column whose largest value is positive but below this is in other units
    example: str = ""  # units to suggest in a message
    implied: str | None = None  # the units when the file names none
    required: bool = True
    gaps: bool = False  # whether a value may be missing
    plus_group: bool = False  # whether the highest label may be written as in `5+`
    labels: Mapping[str, int] = attrs.field(factory=dict, hash=False)  # lower-case words
    otherwise: str = ""  # headers that count where the others give no value, as in "mat (1)"
    units_from: str = ""  # headers of a column whose cells name the units
    adds: bool = False  # whether a total must be its sum, and cannot be a mean
    ranges: bool = False  # whether a cell may be a class, as in `9.0-9.5`, for its middle
    dates: bool = False  # whether the labels are dates, and not whole numbers

    @property
    def names(self) -> list[str]:
        """Every header that means this column."""
        return [self.name, *filter(None, map(str.strip, self.synonyms.split(",")))]

    @property
    def header(self) -> str:
        """A header that would be understood."""
        return f"{self.name} ({self.example})" if self.example else self.name


@attrs.frozen
class Wide:
    """A table may spread the column `value` over one column for each `label`."""

    label: Column
    value: Column
    blank_is_zero: bool = False  # whether an empty cell or a dash there means none
    beside: str = ""  # headers of other sums that may stand next to them, between commas
