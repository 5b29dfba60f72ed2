#!/usr/bin/python3
"""Races Centroidal against scikit-learn and FAISS: same rows, same start, 25 Lloyd passes.

    apt-get install python3-sklearn python3-faiss libopenblas0-openmp dataset-fashion-mnist
    race.py [--product 'COMMAND'] [--mlnet 'COMMAND'] [--runs N] [WORKLOAD ...]

Times exclude reading the file. Each contestant's inertia is recomputed here, in float64,
from the centres that it returns. ML.NET chooses its own start, so its inertia differs.
This is a benchmark: keep it out of tests and CI.
"""

import argparse
import json
import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import blas

PASSES = 25
INERTIA_TOLERANCE = 2e-3  # Rounding sends float32 runs down slightly different paths.

blas.give_peers_their_best()

import faiss  # noqa: E402
import numpy as np  # noqa: E402
import texts  # noqa: E402
import threadpoolctl  # noqa: E402
import workloads  # noqa: E402
from sklearn.cluster import KMeans  # noqa: E402
from workloads import Array  # noqa: E402


def words() -> Array:
    rows: Array = np.load(texts.words())
    return rows


workloads.WORKLOADS |= {f"words{k}": (words, k) for k in (50, 1024, 4096)}


def inertia(rows: Array, centres: Array) -> float:
    centres = centres.astype(np.float64)
    norms, total = (centres**2).sum(1), 0.0
    for first in range(0, len(rows), 4096):
        block = rows[first : first + 4096].astype(np.float64)
        total += (norms - 2 * block @ centres.T).min(1).sum() + (block**2).sum()
    return total


def run_sklearn(algorithm: str, rows: Array, start: Array) -> tuple[float, Array]:
    model = KMeans(len(start), init=start, n_init=1, max_iter=PASSES, tol=0, algorithm=algorithm)
    began = time.perf_counter()
    model.fit(rows)
    return time.perf_counter() - began, model.cluster_centers_


def run_faiss(rows: Array, start: Array) -> tuple[float, Array]:
    model = faiss.Kmeans(rows.shape[1], len(start), niter=PASSES, max_points_per_centroid=len(rows))
    began = time.perf_counter()
    model.train(rows, init_centroids=start)
    return time.perf_counter() - began, model.centroids


def run_product(command: str, data: Path, start: Path) -> tuple[float, Array]:
    with tempfile.TemporaryDirectory() as folder:
        centres = Path(folder, "centres.npy")
        flags = f"--init {start} --max-iter {PASSES} --tol 0 --centroids {centres} --json"
        began = time.perf_counter()
        output = subprocess.check_output(shlex.split(f"{command} fit {data} {flags}"))
        print(f"    (centroidal, whole process: {time.perf_counter() - began:.2f} s)")
        return json.loads(output)["seconds"]["fit"], np.load(centres)


def run_mlnet(command: str, data: Path, start: Path) -> tuple[float, Array]:
    with tempfile.TemporaryDirectory() as folder:
        centres = Path(folder, "centres.npy")
        seconds = subprocess.check_output([*shlex.split(command), "mlnet", data, start, str(PASSES), centres])
        return float(seconds), np.load(centres)


def race(name: str, product: str | None, mlnet: str | None, runs: int) -> float | None:
    """Prints one workload's table; returns the fastest peer's time over the product's."""
    data_file, start_file = workloads.files(name)
    rows, start = np.load(data_file), np.load(start_file)
    print(f"{name}: {rows.shape[0]} x {rows.shape[1]}, k={len(start)}")
    contestants: dict[str, Callable[[], tuple[float, Array]]] = {
        "sklearn-lloyd": lambda: run_sklearn("lloyd", rows, start),
        "sklearn-elkan": lambda: run_sklearn("elkan", rows, start),
        "faiss": lambda: run_faiss(rows, start),
    }
    if mlnet:
        contestants["ml.net"] = lambda: run_mlnet(str(mlnet), data_file, start_file)
    if product:
        contestants["centroidal"] = lambda: run_product(str(product), data_file, start_file)
    rounds = [{who: run() for who, run in contestants.items()} for _ in range(runs)]
    seconds = {who: float(np.median([r[who][0] for r in rounds])) for who in contestants}
    costs = {who: inertia(rows, rounds[0][who][1]) for who in contestants}
    for who in contestants:
        print(f"  {who:14} {seconds[who]:8.3f} s   inertia {costs[who]:.6e}", flush=True)
    if not product:
        return None
    if abs(costs["centroidal"] / costs["sklearn-lloyd"] - 1) > INERTIA_TOLERANCE:
        sys.exit(f"{name}: centroidal's inertia is not that of {PASSES} Lloyd passes")
    ours = seconds.pop("centroidal")
    return min(seconds.values()) / ours


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("workloads", nargs="*", help=", ".join(workloads.WORKLOADS))
    parser.add_argument("--product", help="the command that starts centroidal")
    parser.add_argument("--mlnet", help="the command that starts centroidal-bench, to add ML.NET")
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    for pool in threadpoolctl.threadpool_info():
        print(pool["internal_api"], pool.get("architecture", ""), pool["num_threads"], "threads")
    names = arguments.workloads or workloads.RACE
    ratios = {name: race(name, arguments.product, arguments.mlnet, arguments.runs) for name in names}
    if arguments.product:
        print("speed-up over the fastest peer:", json.dumps({n: round(r, 2) for n, r in ratios.items() if r}))


if __name__ == "__main__":
    main()
