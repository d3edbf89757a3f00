"""The version of the files that a run stores."""

from pathlib import Path

import numpy as np

from mallotus.coupler._basics.errors import DataError

FORMAT_VERSION = 1


def check_format(found: object, path: Path, latest: int = FORMAT_VERSION) -> None:
    """Refuse a file whose format version is missing, or later than the latest that can be read."""
    if not isinstance(found, int | np.integer):
        raise DataError(f"{path} was not written by Mallotus: it has no format version.")
    if found > latest:
        raise DataError(
            f"{path} is in format {found}, and this release reads up to {latest}. Upgrade Mallotus."
        )
