"""The size-spectrum example on the North Sea, against the run of it that comes with mizer.

It takes a folder of six tables; by default, `size_spectrum` among the data.
"""

import runpy
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
from _checks import DATA, ROOT, finish, report, worst_closure

from mallotus.coupler import Model, contract_of
from mallotus.coupler.io import annual_table

example = SimpleNamespace(**runpy.run_path(str(ROOT / "examples" / "size_spectrum.py")))
FOLDER = Path(sys.argv[1]) if len(sys.argv) > 1 else DATA / "size_spectrum"


def table(name: str) -> pd.DataFrame:
    """Indexed by its first column. A name in the results cannot hold a point."""
    return pd.read_csv(FOLDER / f"{name}.csv").replace("N.pout", "pout").pipe(_indexed)


def _indexed(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.set_index(rows.columns[0])


def north_sea() -> Model:
    """Twelve species from their spectra of 1967, fished as recorded."""
    w, width, gear, spectra = example.W, example.WIDTH, table("gear_params"), table("spectra")
    effort = table("results").pivot(columns="species", values="effort")
    species = {}
    for name, row in table("species_params").iterrows():
        net, length = gear.loc[name], (w / row.a) ** (1 / row.b)
        kept = 1 / (1 + 3 ** ((net.l50 - length) / (net.l50 - net.l25)))
        species[name] = example.Species(
            **{key: row[key] for key in contract_of(example.Species).parameters},
            overlap=table("interaction").loc[name].to_numpy(),
            initial=spectra.n_1967_per_g[name].to_numpy() * w**2 * width,
            fishing=np.outer(effort[name], net.catchability * kept),
        )
    resource, to_biomass = table("resource"), example.ALL_W**2 * width
    plankton = example.Plankton(
        rate=resource.rate_per_year.to_numpy(),
        capacity=resource.capacity_per_g.to_numpy() * to_biomass,
        initial=resource.n_1967_per_g.to_numpy() * to_biomass,
    )
    return example.community(plankton, **species)


if __name__ == "__main__":
    theirs = table("results").pivot(columns="species", values="biomass_t")
    results = north_sea().run(years=len(theirs) - 1, output_every="1 yr")
    ours = annual_table(results)[[f"{name}_total" for name in theirs]].to_numpy() / 1e6
    difference = np.log(ours / theirs.to_numpy())
    rms = float(np.sqrt((difference**2).mean()))
    figure = f"RMS {rms:.3f}, at most {abs(difference).max():.3f}, over {len(theirs)} years"
    report("Log biomass against mizer", figure, rms < 0.03)
    report("Budgets close to", f"{worst_closure(results):.0e}", worst_closure(results) < 1e-9)
    finish()
