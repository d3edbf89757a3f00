"""The version of the files that a run stores."""

from pathlib import Path

import numpy as np

from mallotus.coupler._basics.errors import DataError

FORMAT_VERSION = 1


def check_format(found: object, path: Path) -> None:
    """Refuse a file that is not ours, or that a later release wrote."""
    if not isinstance(found, int | np.integer):
        raise DataError(f"{path} was not written by Mallotus: it has no format version.")
    if found > FORMAT_VERSION:
        raise DataError(
            f"{path} is in format {found}, and this release reads up to {FORMAT_VERSION}. "
            "Upgrade Mallotus."
        )
