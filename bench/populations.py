"""Writes populations of other shapes than London's, for the studies in docs/coverage.md. Needs NumPy and pandas.

    populations.py FOLDER                 SHAPE-frame.csv, SHAPE.csv and the ten days before it, SHAPE-before.csv
    populations.py FOLDER EARLIER LATER   change.csv: one wide file of readings less another
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

METERS = 5000
SLOTS = 336
SLOTS_BEFORE = 480
SHAPES = ("normal", "giants", "spiky", "solar")


def draw_readings(
    shape: str, level: np.ndarray, phase: np.ndarray, slots: int, random: np.random.Generator
) -> np.ndarray:
    """Whole days from midnight, before any solar panels."""
    usual = level * (1 + 0.5 * np.sin((np.arange(slots) / 2 + phase) * np.pi / 12))
    noise = random.normal(size=(METERS, slots))
    for slot in range(1, slots):
        noise[:, slot] = 0.8 * noise[:, slot - 1] + 0.6 * noise[:, slot]

    readings = usual * (1 + 0.3 * noise if shape == "normal" else np.exp(0.5 * noise))
    if shape == "spiky":
        readings += (random.random(noise.shape) < 0.02) * random.lognormal(0, 0.5, noise.shape)
    return readings


def write_shape(folder: Path, shape: str) -> None:
    random = np.random.default_rng(SHAPES.index(shape))
    level = random.lognormal(-1.5, 1.3 if shape == "giants" else 0.7, (METERS, 1))
    phase = random.normal(size=(METERS, 1))
    week = draw_readings(shape, level, phase, SLOTS, random)
    panels = (random.random((METERS, 1)) < 0.3) * random.uniform(1, 1.6, (METERS, 1)) if shape == "solar" else 0
    sizes = level[:, 0] * random.lognormal(0, 0.25, METERS)
    before = draw_readings(shape, level, phase, SLOTS_BEFORE, random)

    meters = pd.Index([f"m{k}" for k in range(METERS)], name="meter")
    pd.DataFrame({"size": sizes}, meters).round(6).to_csv(folder / f"{shape}-frame.csv")
    for name, start, readings in ((shape, "2013-01-14", week), (f"{shape}-before", "2013-01-04", before)):
        slots = readings.shape[1]
        net = readings - panels * np.maximum(0, -np.cos(np.arange(slots) / 2 * np.pi / 12))
        times = pd.date_range(start, periods=slots, freq="30min").strftime("%Y-%m-%dT%H:%M:%SZ")
        pd.DataFrame(net, meters, times).round(4).to_csv(folder / f"{name}.csv")


def write_change(folder: Path, earlier: str, later: str) -> None:
    before, after = (pd.read_csv(path, index_col=0) for path in (earlier, later))
    (after - before.loc[after.index].to_numpy()).round(6).to_csv(folder / "change.csv")


if __name__ == "__main__":
    if len(sys.argv) == 2:
        for name in SHAPES:
            write_shape(Path(sys.argv[1]), name)
    elif len(sys.argv) == 4:
        write_change(Path(sys.argv[1]), sys.argv[2], sys.argv[3])
    else:
        sys.exit(__doc__)
