#!/usr/bin/python3
"""Runs the density methods, Ward and nearest neighbours beside scikit-learn, FAISS and R, and prints the ratios.

    shapes.py --product 'COMMAND' --data FOLDER [CONTEST ...]

FOLDER holds the race's plane.npy and pca50.npy. Times exclude reading the file; ours include compiling.
"agreement" compares partitions on the tables that ship with scikit-learn. "hdbscan" needs R's dbscan, and 8 GB.
"""

import argparse
import json
import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import faiss
import numpy as np
from numpy.typing import NDArray
from sklearn import datasets
from sklearn.cluster import DBSCAN, OPTICS, AgglomerativeClustering
from sklearn.metrics import adjusted_rand_score
from sklearn.neighbors import NearestNeighbors

Rows = NDArray[np.float32 | np.float64]
Labels = NDArray[np.int32 | np.int64]

# A child's peak memory starts from its parent's, so a small process starts the product and measures it.
MEASURE = (
    "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True); "
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)

R_HDBSCAN = (
    "files <- commandArgs(TRUE); x <- as.matrix(read.table(files[1])); "
    "seconds <- system.time(fit <- dbscan::hdbscan(x, minPts = as.integer(files[3])))[3]; "
    "write(fit$cluster - 1, files[2], 1); cat(seconds)"
)


@dataclass(frozen=True)
class Outcome:
    seconds: float
    megabytes: float
    labels: Labels | None


def run_product(product: str, verb: str, rows: Rows, flags: str) -> Outcome:
    with tempfile.TemporaryDirectory() as folder:
        data, labels = Path(folder, "rows.npy"), Path(folder, "labels.npy")
        np.save(data, np.ascontiguousarray(rows))
        command = [*shlex.split(product), verb, str(data), *flags.split(), "--json"]
        command += ["--labels", str(labels)] if verb == "fit" else []
        output = subprocess.check_output([sys.executable, "-S", "-c", MEASURE, *command], text=True)
        report, kilobytes = output.strip().rsplit("\n", 1)
        found = np.load(labels) if verb == "fit" else None
        return Outcome(json.loads(report)["seconds"]["fit"], int(kilobytes) / 1024, found)


def same_partition(ours: Labels | None, theirs: Labels) -> bool:
    assert ours is not None
    pairs = set(zip(ours.tolist(), theirs.tolist()))
    return np.array_equal(ours < 0, theirs < 0) and len(pairs) == len(np.unique(ours)) == len(np.unique(theirs))


def compare(title: str, product: str, rows: Rows, flags: str, peer: Callable[[Rows], Labels]) -> None:
    ours = run_product(product, "fit", rows, flags)
    began = time.perf_counter()
    labels = peer(rows)
    seconds = time.perf_counter() - began
    verdict = "the same" if same_partition(ours.labels, labels) else "ANOTHER"
    print(
        f"{title}: {ours.seconds:.3f} s in {ours.megabytes:.0f} MB, scikit-learn {seconds:.2f} s, "
        f"{seconds / ours.seconds:.1f}x; {verdict} partition"
    )


def dbscan(product: str, data: Path) -> None:
    rows, flags = np.load(data / "plane.npy"), "--method dbscan --min-samples 10 --eps"
    peer = DBSCAN(eps=0.05, min_samples=10, n_jobs=-1)
    compare("DBSCAN, plane, eps 0.05", product, rows, f"{flags} 0.05", peer.fit_predict)
    # scikit-learn keeps every neighbourhood, which here would take more memory than most machines have.
    wide = run_product(product, "fit", rows, f"{flags} 0.5")
    print(f"DBSCAN, plane, eps 0.5: {wide.seconds:.3f} s in {wide.megabytes:.0f} MB")


def hdbscan(product: str, data: Path) -> None:
    rows, flags = np.load(data / "plane.npy"), "--method hdbscan --min-size 10"
    whole, ours = run_product(product, "fit", rows, flags), run_product(product, "fit", rows[:20_000], flags)
    print(f"HDBSCAN, plane: {whole.seconds:.2f} s in {whole.megabytes:.0f} MB")
    with tempfile.TemporaryDirectory() as folder:
        table, labels = Path(folder, "rows.txt"), Path(folder, "labels.txt")
        np.savetxt(table, rows[:20_000])
        seconds = float(subprocess.check_output(["Rscript", "-e", R_HDBSCAN, str(table), str(labels), "10"]))
        score = adjusted_rand_score(np.loadtxt(labels), ours.labels)
    print(
        f"HDBSCAN, 20,000 rows of plane: {ours.seconds:.3f} s, R {seconds:.1f} s, "
        f"{seconds / ours.seconds:.0f}x; ARI {score:.4f}"
    )


def ward(product: str, data: Path) -> None:
    rows, peer = np.load(data / "pca50.npy")[:20_000], AgglomerativeClustering(10)
    compare("Ward, 20,000 rows of pca50", product, rows, "--method agglomerative -k 10", peer.fit_predict)


def optics(product: str, data: Path) -> None:
    # Cut at eps, because the xi labels of scikit-learn 1.2 misread predecessors.
    rows, peer = np.load(data / "plane.npy")[:20_000], OPTICS(cluster_method="dbscan", eps=0.3)
    compare("OPTICS, 20,000 rows of plane", product, rows, "--method optics --eps 0.3", peer.fit_predict)


def neighbors(product: str, data: Path) -> None:
    rows = np.load(data / "pca50.npy")
    ours = run_product(product, "neighbors", rows, "-k 10")
    began = time.perf_counter()
    index = faiss.IndexFlatL2(rows.shape[1])
    index.add(rows)
    index.search(rows, 10)
    seconds = time.perf_counter() - began
    print(f"10 neighbours, pca50: {ours.seconds:.3f} s, FAISS {seconds:.2f} s, {seconds / ours.seconds:.1f}x")


def agreement(product: str, _: Path) -> None:
    for name in ("iris", "wine", "breast_cancer", "diabetes", "digits"):
        rows = getattr(datasets, f"load_{name}")().data
        eps = float(f"{np.median(NearestNeighbors(n_neighbors=4).fit(rows).kneighbors()[0][:, -1]):.2g}")
        peers = {f"--method dbscan --eps {eps}": DBSCAN(eps=eps)}
        for linkage in ("ward", "single", "complete", "average"):
            peers[f"--method agglomerative -k 10 --linkage {linkage}"] = AgglomerativeClustering(10, linkage=linkage)
        differing = [
            flags for flags, peer in peers.items()
            if not same_partition(run_product(product, "fit", rows, flags).labels, peer.fit_predict(rows))
        ]
        print(f"{name}: {len(peers) - len(differing)} of {len(peers)} partitions agree", *differing, sep="; not ")


def main() -> None:
    contests = {contest.__name__: contest for contest in (dbscan, hdbscan, ward, optics, neighbors, agreement)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("contests", nargs="*", help=", ".join(contests))
    parser.add_argument("--product", required=True, help="the command that starts centroidal")
    parser.add_argument("--data", required=True, type=Path, help="the folder of the race's data")
    arguments = parser.parse_args()
    if unknown := set(arguments.contests) - set(contests):
        parser.error(f"there is no contest named {', '.join(sorted(unknown))}")
    for name in arguments.contests or contests:
        contests[name](arguments.product, arguments.data)
        sys.stdout.flush()


if __name__ == "__main__":
    main()
