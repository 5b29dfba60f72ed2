#!/usr/bin/python3
"""Times the silhouette, PCA and a whole pipeline beside scikit-learn and pandas.

    analysis.py --product 'COMMAND' --data FOLDER [silhouette] [pca] [wide]

FOLDER holds the race's pca50.npy and fashion.npy. Each answer is checked against the peer's.
Give the peers their best BLAS, as the race does. This is a benchmark: keep it out of tests and CI.
"""

import argparse
import json
import shlex
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from sklearn.cluster import KMeans
from sklearn.datasets import make_blobs
from sklearn.decomposition import PCA
from sklearn.metrics import silhouette_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import MinMaxScaler


@dataclass(frozen=True)
class Setting:
    product: str
    data: Path
    scratch: Path

    def run(self, *arguments: object) -> tuple[float, dict[str, Any]]:
        """The seconds that the whole process takes, and its JSON."""
        command = [*shlex.split(self.product), *map(str, arguments), "--json"]
        seconds, output = timed(subprocess.check_output, command)
        return seconds, json.loads(output)


def timed(call: Callable[..., Any], *arguments: object) -> tuple[float, Any]:
    began = time.perf_counter()
    result = call(*arguments)
    return time.perf_counter() - began, result


def show(name: str, ours: float, theirs: float) -> None:
    print(f"{name:44} centroidal {ours:6.2f} s   peers {theirs:6.2f} s   {theirs / ours:5.1f}x")


def require_close(name: str, ours: float, theirs: float, tolerance: float) -> None:
    if not abs(ours - theirs) <= tolerance * abs(theirs):
        raise SystemExit(f"The {name} differs: {ours} against the peer's {theirs}.")


def silhouette(setting: Setting) -> None:
    data, labels = setting.data / "pca50.npy", setting.scratch / "labels.npy"
    setting.run("fit", data, "-k", 100, "--refine", "none", "--labels", labels)
    ours, answer = setting.run("score", data, "--labels", labels)
    rows = np.load(data)
    theirs, score = timed(silhouette_score, rows, np.load(labels))
    require_close("silhouette", answer["silhouette"], score, 1e-5)
    show("silhouette of pca50 (our whole process)", ours, theirs)


def pca(setting: Setting) -> None:
    data = setting.data / "fashion.npy"
    # One cluster costs next to nothing, and its inertia is the variance that was kept.
    _, answer = setting.run("fit", data, "--pca", 50, "-k", 1)
    rows = np.load(data)
    theirs, projected = timed(PCA(50, random_state=0).fit_transform, rows)
    kept = float(np.square(projected, dtype=np.float64).sum())
    require_close("variance kept", answer["inertia"], kept, 1e-3)
    show("50 components of Fashion-MNIST", answer["seconds"]["fit"], theirs)


def wide(setting: Setting) -> None:
    data = setting.scratch / "wide.csv"
    rows, _ = make_blobs(801, 20_531, centers=5, cluster_std=10, random_state=0)
    header = ",".join(f"gene_{column}" for column in range(rows.shape[1]))
    np.savetxt(data, rows, fmt="%.9g", delimiter=",", header=header, comments="")
    ours, answer = setting.run("fit", data, "--scale", "minmax", "--pca", 2, "-k", 5)
    reading, table = timed(pd.read_csv, data)
    steps = MinMaxScaler(), PCA(2, random_state=0), KMeans(5, n_init=1, random_state=0)
    fitting, pipeline = timed(make_pipeline(*steps).fit, table.to_numpy())
    require_close("inertia", answer["inertia"], pipeline[-1].inertia_, 1e-3)
    show("min-max, PCA, k-means of 801 x 20,531", answer["seconds"]["fit"], fitting)
    show("the same from CSV (our whole process)", ours, reading + fitting)


def main() -> None:
    workloads = {workload.__name__: workload for workload in (silhouette, pca, wide)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--product", required=True, help="the command that runs centroidal")
    parser.add_argument("--data", type=Path, required=True, help="the folder of the race's data")
    parser.add_argument("names", nargs="*", metavar="WORKLOAD", help=", ".join(workloads))
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(workloads):
        parser.error(f"no such workload: {', '.join(sorted(unknown))}")
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.names or workloads:
            workloads[name](Setting(arguments.product, arguments.data, Path(scratch)))


if __name__ == "__main__":
    main()
