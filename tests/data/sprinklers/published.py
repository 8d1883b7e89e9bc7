"""The published sprinkler figures, as the tests read them."""

from pathlib import Path

import pandas as pd

FOLDER = Path(__file__).parent


def table(name):
    return pd.read_csv(FOLDER / f"{name}.csv")


def gomide_grid(spacing):
    return table(f"gomide_grid_test19_{spacing}").pivot(index="row", columns="col", values="depth_mm").to_numpy()


def gun_profiles():
    """Teixeira's 15 dimensionless profiles, a row each, in the order of the tests."""
    return table("teixeira_profiles").intensity_frac.to_numpy().reshape(15, 20)
