"""Run the examples, and keep the figure that each saves for the manual's gallery.

Name some scripts, or none for all. `make figures` runs this.
"""

import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from gallery import ARGUMENTS, EXAMPLES, SCREENSHOTS, figure_of
from PIL import Image

WIDEST = 900  # pixels
COLOURS = 128


def remake(script: Path) -> None:
    """Run an example in an empty folder, and store its one PNG with fewer colours."""
    with TemporaryDirectory() as folder:
        environment = {**os.environ, "MPLBACKEND": "agg"}
        command = [sys.executable, str(script), *ARGUMENTS.get(script.stem, [])]
        subprocess.run(command, cwd=folder, env=environment, check=True)
        saved = list(Path(folder).glob("*.png"))
        if len(saved) != 1:
            sys.exit(f"{script} saved {len(saved)} PNG files. Have it save one, for the gallery.")
        image = Image.open(saved[0]).convert("RGB")
    image.thumbnail((WIDEST, WIDEST))
    image.quantize(COLOURS, Image.Quantize.FASTOCTREE).save(figure_of(script), optimize=True)


if __name__ == "__main__":
    for script in [Path(name).resolve() for name in sys.argv[1:]] or EXAMPLES:
        if script.stem not in SCREENSHOTS:
            print(f"\n{script.name}", flush=True)
            remake(script)
