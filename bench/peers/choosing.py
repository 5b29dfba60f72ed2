#!/usr/bin/python3
"""Scores the suggested k, and the k with the highest silhouette, by the ARI of their clusters against known classes.

    choosing.py --product 'COMMAND' --data FOLDER [--mixtures N]

The folder holds the public data of docs/testing.md. This is a benchmark: keep it out of tests and CI.
"""

import argparse
import json
import shlex
import subprocess
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from sklearn import datasets
from sklearn.preprocessing import scale
from workloads import Array

Case = tuple[str, Array, Array]  # name, rows, classes


def tables(folder: Path) -> Iterator[Case]:
    for name in ("iris", "wine", "digits", "breast_cancer"):
        rows, classes = getattr(datasets, f"load_{name}")(return_X_y=True)
        yield name, scale(rows), classes
    penguins = pd.read_csv(folder / "tables/penguins.csv").dropna(subset="body_mass_g")
    yield "penguins", scale(penguins.iloc[:, 2:6]), penguins.species
    seeds = np.loadtxt(folder / "tables/seeds_dataset.txt")
    yield "seeds", scale(seeds[:, :7]), seeds[:, 7]
    yield "tcga", pd.read_csv(folder / "tcga/pca_16d.csv").values, pd.read_csv(folder / "tcga/labels.csv").Class


def mixture(seed: int) -> Case:
    """Stretched groups of unequal size, some touching. A third lie in families, and a quarter have heavy tails."""
    rng = np.random.default_rng(seed)
    k, dimensions = rng.choice([2, 2, 3, 3, 4, 5, 6, 8, 10, 12]), rng.choice([2, 3, 4, 6, 10, 20, 40])
    centres = rng.normal(size=(k, dimensions))
    if seed % 3 == 0:
        centres += 1.6 * rng.normal(size=(3, dimensions))[np.arange(k) % 3]
    gaps = np.sort(np.linalg.norm(centres[:, None] - centres, axis=2))[:, 1]
    centres *= rng.uniform(3.5, 9) / np.median(gaps)
    classes = rng.choice(k, rng.choice([150, 300, 600]) + 15 * k, p=rng.dirichlet(np.full(k, rng.choice([4, 30]))))
    shape = (len(classes), dimensions)
    noise = 0.8 * rng.standard_t(5, shape) if seed % 4 == 1 else rng.normal(size=shape)
    for group in range(k):
        turn = np.linalg.qr(rng.normal(size=(dimensions, dimensions)))[0]
        noise[classes == group] = noise[classes == group] * np.exp(0.3 * rng.normal(size=dimensions)) @ turn
    return f"mixture {seed}", centres[classes] + noise, classes


def score(command: str, cases: Iterable[Case]) -> None:
    outcomes = []
    for name, rows, classes in cases:
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "rows.csv")
            pd.DataFrame(rows).add_prefix("x").assign(truth=list(classes)).to_csv(file, index=False)
            line = [*shlex.split(command), "choose-k", str(file), "--truth", "truth", "--json"]
            result = json.loads(subprocess.check_output(line))
        suggested = next(trial for trial in result["scores"] if trial["k"] == result["suggested"])
        highest = max(result["scores"], key=lambda trial: float(trial["silhouette"]))
        outcomes.append((suggested["ari"], highest["ari"]))
        print(f"{name:14} {len(set(classes)):2} classes   suggested {suggested['k']:2}, ARI {suggested['ari']:.2f}   "
              f"highest silhouette {highest['k']:2}, ARI {highest['ari']:.2f}", flush=True)
    print("mean ARI: suggested {:.3f}, highest silhouette {:.3f}".format(*np.mean(outcomes, 0)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--product", required=True, help="the command that starts centroidal")
    parser.add_argument("--data", required=True, type=Path)
    parser.add_argument("--mixtures", type=int, default=40)
    arguments = parser.parse_args()
    score(arguments.product, tables(arguments.data))
    score(arguments.product, map(mixture, range(1000, 1000 + arguments.mixtures)))


if __name__ == "__main__":
    main()
