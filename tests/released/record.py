"""Record additions to what is public, in surface.txt."""

import argparse
import sys
from pathlib import Path

sys.path[0] = str(Path(__file__).parents[1])

from released import surface  # noqa: E402


def record(force=False):
    """Write the record, unless that would take back a promise."""
    before, now = surface.recorded(), surface.facts()
    if (lost := surface.missing(before, now)) and not force:
        sys.exit(surface.broken_promise(lost))
    surface.RECORD.write_text("\n".join(now) + "\n", encoding="utf-8")
    print(f"Added {len(surface.missing(now, before))} lines and dropped {len(lost)}.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--force", action="store_true", help="drop lines too; only for what was never released"
    )
    record(parser.parse_args().force)
