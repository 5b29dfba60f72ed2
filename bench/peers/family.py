#!/usr/bin/python3
"""Times the k-means variants and mixtures beside scikit-learn, FAISS and plain k-means.

    family.py --product 'COMMAND' --data FOLDER [batched] [minibatch] [bisecting] [balanced] [sizes] [mixture]

FOLDER holds the race's .npy files. Our times are seconds.fit of a fresh process. FAISS takes about a minute.
Give the peers their best BLAS, as the race does. This is a benchmark: keep it out of tests and CI.
"""

import argparse
import json
import shlex
import subprocess
import tempfile
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import faiss
import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist
from sklearn.cluster import BisectingKMeans, KMeans, MiniBatchKMeans
from sklearn.datasets import make_blobs
from sklearn.exceptions import ConvergenceWarning
from sklearn.mixture import GaussianMixture

WORKLOADS = [("plane", 100), ("table", 20), ("pca50", 100), ("fashion", 10), ("fashion", 256)]


@dataclass(frozen=True)
class Bench:
    product: str
    data: Path
    scratch: Path
    seeds: int

    def fit(self, *flags: object) -> Any:
        command = [*shlex.split(self.product), "fit", *map(str, flags), "--json"]
        return json.loads(subprocess.check_output(command))


def seconds(call: Callable[[Any], object], rows: Any) -> float:
    began = time.perf_counter()
    call(rows)
    return time.perf_counter() - began


def report(name: str, ours: float, theirs: float, note: str) -> None:
    print(f"{name:38} centroidal {ours:6.3f} s   peer {theirs:7.3f} s   {theirs / ours:5.1f}x   {note}", flush=True)


def batched(bench: Bench) -> None:
    """The peer's loop is timed on every 50th set, and scaled up."""
    sets = [make_blobs(200, 2, centers=5, random_state=seed)[0] for seed in range(10_000)]
    path = bench.scratch / "sets.csv"
    table = np.column_stack([np.repeat(np.arange(len(sets)), 200), np.concatenate(sets)])
    np.savetxt(path, table, fmt=["%d", "%.6f", "%.6f"], delimiter=",", header="set,x,y", comments="")
    loops = {starts: 50 * sum(seconds(KMeans(5, n_init=starts).fit, rows) for rows in sets[::50]) for starts in (1, 10)}
    for refine in ("none", "standard"):
        ours = bench.fit(path, "-k", 5, "--group-by", "set", "--refine", refine)["seconds"]["fit"]
        for starts, theirs in loops.items():
            report(f"10,000 sets, refinement {refine}", ours, theirs, f"peer's starts: {starts}")


def beside_scikit_learn(bench: Bench, method: str, peer: Callable[[int, int], Any]) -> None:
    for name, k in WORKLOADS:
        path, seeds = bench.data / f"{name}.npy", range(bench.seeds)
        rows, models = np.load(path), [peer(k, seed) for seed in seeds]
        theirs = sum(seconds(model.fit, rows) for model in models)
        fits = [bench.fit(path, "-k", k, "--method", method, "--seed", seed) for seed in seeds]
        ratio = sum(fit["inertia"] for fit in fits) / sum(model.inertia_ for model in models)
        ours = sum(fit["seconds"]["fit"] for fit in fits)
        report(f"{method}, {name}, k={k}", ours / len(seeds), theirs / len(seeds), f"inertia x {ratio:.4f}")


def minibatch(bench: Bench) -> None:
    beside_scikit_learn(bench, "minibatch", lambda k, seed: MiniBatchKMeans(k, n_init=3, random_state=seed))


def bisecting(bench: Bench) -> None:
    beside_scikit_learn(bench, "bisecting", lambda k, seed: BisectingKMeans(k, random_state=seed))


def balanced(bench: Bench) -> None:
    path, k = bench.data / "fashion.npy", 4096
    fit, rows = bench.fit(path, "-k", k, "--method", "balanced"), np.load(path)
    peer = faiss.Kmeans(rows.shape[1], k, niter=25, min_points_per_centroid=1, max_points_per_centroid=len(rows))
    theirs = seconds(peer.train, rows)
    costs, labels = peer.index.search(rows, 1)
    spread = np.bincount(labels[:, 0], minlength=k).std()
    report(f"balanced, fashion, k={k}", fit["seconds"]["fit"], theirs,
           f"inertia x {fit['inertia'] / costs.sum(dtype=float):.4f}, smallest {min(fit['sizes'])}, "
           f"deviation of sizes {np.std(fit['sizes']):.1f} against {spread:.1f}")


def sizes(bench: Bench) -> None:
    """Equal clusters: first held to SciPy's optimum, then timed against our own plain fit."""
    path, centres = bench.scratch / "rows.npy", bench.scratch / "centres.npy"
    equal = ["--method", "constrained", "--max-size"]
    rows = make_blobs(2000, 16, centers=7, random_state=0)[0]
    np.save(path, rows)
    fit = bench.fit(path, "-k", 20, *equal, 100, "--centroids", centres)
    costs = np.repeat(cdist(rows, np.load(centres), "sqeuclidean"), 100, axis=1)
    print(f"inertia over SciPy's optimum: {fit['inertia'] / costs[linear_sum_assignment(costs)].sum():.12f}")
    for blobs in (1, 20, 50, 80):
        np.save(path, make_blobs(100_000, 16, centers=blobs, random_state=1)[0].astype(np.float32))
        plain = bench.fit(path, "-k", 50)["seconds"]["fit"]
        ours = bench.fit(path, "-k", 50, *equal, 2000)["seconds"]["fit"]
        print(f"50 equal clusters of {blobs:2} blobs: {ours:.2f} s, {ours / plain:.1f} times the plain fit")


def mixture(bench: Bench) -> None:
    """Twenty steps of EM in double, from the Gaussians of the rows nearest to the race's first 20 centres."""
    path, start, k, steps = bench.data / "pca50.npy", bench.scratch / "start.npy", 20, 20
    rows, centres = np.load(path).astype(float), np.load(bench.data / "pca50-start.npy")[:k]
    np.save(start, centres)
    labels = cdist(rows, centres).argmin(axis=1)
    parts = [rows[labels == cluster] for cluster in range(k)]
    covariances = np.array([np.cov(part.T, bias=True) for part in parts])
    precisions = {"full": np.linalg.inv(covariances), "diagonal": 1 / covariances.diagonal(axis1=1, axis2=2)}
    warnings.simplefilter("ignore", ConvergenceWarning)
    for kind, inverses in precisions.items():
        # The peer makes a start of its own even beside a supplied one, so it gets its cheapest.
        peer = GaussianMixture(
            k, covariance_type=kind[:4], tol=0, max_iter=steps, init_params="random_from_data",
            weights_init=np.bincount(labels) / len(rows), means_init=[part.mean(axis=0) for part in parts],
            precisions_init=inverses)
        fit = bench.fit(path, "--method", "gmm", "--covariance", kind, "--init", start, "--max-iter", steps, "--tol", 0)
        theirs = seconds(peer.fit, rows)
        report(f"mixture, pca50, {k} {kind}", fit["seconds"]["fit"], theirs,
               f"log-likelihood {fit['logLikelihood']:.4f} against {peer.score(rows):.4f}")


def main() -> None:
    parts = {part.__name__: part for part in (batched, minibatch, bisecting, balanced, sizes, mixture)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--product", required=True)
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--seeds", type=int, default=3, help="how many seeds mini-batch and bisecting average over")
    parser.add_argument("parts", nargs="*", default=list(parts))
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"{', '.join(sorted(unknown))}: choose among {', '.join(parts)}")
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.parts:
            parts[name](Bench(arguments.product, arguments.data, Path(scratch), arguments.seeds))


if __name__ == "__main__":
    main()
