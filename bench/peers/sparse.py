#!/usr/bin/python3
"""Races Centroidal against scikit-learn on sparse rows: the TF-IDF matrix of WordNet's definitions.

    sparse.py --product 'COMMAND' [--clusters K] [--runs N] [lloyd] [defaults]

lloyd runs 25 passes from the same rows as centres, and compares the labels. defaults runs each side's own k-means,
mini-batch and bisecting. At k=1,000 one run of scikit-learn takes minutes. Times exclude reading the file.
This is a benchmark: keep it out of tests and CI.
"""

import argparse
import json
import os
import shlex
import statistics
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
import texts
from scipy.sparse import load_npz, save_npz
from sklearn.cluster import BisectingKMeans, KMeans, MiniBatchKMeans

PASSES = 25


def ours(product: str, *flags: object) -> tuple[Any, int]:
    """The summary of one fit, and the peak memory of its process in MB."""
    command = [*shlex.split(product), "fit", str(texts.tfidf()), *map(str, flags), "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        assert process.stdout is not None
        summary = json.load(process.stdout)
        return summary, os.wait4(process.pid, 0)[2].ru_maxrss >> 10


def race(name: str, product: str, flags: list[object], peer: Any, runs: int) -> None:
    fits = [ours(product, *flags) for _ in range(runs)]
    rows, times = load_npz(texts.tfidf()), []
    for _ in range(runs):
        began = time.perf_counter()
        peer.fit(rows)
        times.append(time.perf_counter() - began)
    mine, theirs = statistics.median(fit["seconds"]["fit"] for fit, _ in fits), statistics.median(times)
    # scikit-learn adds up its inertia in float32, so it is measured again here.
    centres = peer.cluster_centers_.astype(float)
    entries = rows.tocoo()
    products = (entries.data * centres[peer.labels_[entries.row], entries.col]).sum()
    inertia = (entries.data.astype(float) ** 2).sum() - 2 * products + (centres**2).sum(1)[peer.labels_].sum()
    print(f"{name:20} centroidal {mine:6.2f} s, {fits[0][1]} MB   scikit-learn {theirs:7.2f} s   "
          f"{theirs / mine:5.1f}x   inertia {fits[0][0]['inertia']:.0f} against {inertia:.0f}", flush=True)


def lloyd(product: str, k: int, runs: int, scratch: Path) -> None:
    rows = load_npz(texts.tfidf())
    start = rows[np.random.default_rng(0).choice(rows.shape[0], k, replace=False)]
    save_npz(scratch / "start.npz", start)
    peer = KMeans(k, init=start.toarray(), n_init=1, max_iter=PASSES, tol=0)
    flags = ["--init", scratch / "start.npz", "--max-iter", PASSES, "--tol", 0, "--labels", scratch / "l.npy"]
    race(f"25 passes, k={k}", product, flags, peer, runs)
    print(f"{'':20} equal labels: {(np.load(scratch / 'l.npy') == peer.labels_).mean():.2%}")


def defaults(product: str, k: int, runs: int, scratch: Path) -> None:
    peers = {
        "kmeans": KMeans(k, n_init=1, random_state=0),
        "minibatch": MiniBatchKMeans(k, n_init=3, random_state=0),
        "bisecting": BisectingKMeans(k, random_state=0),
    }
    for method, peer in peers.items():
        race(f"{method}, k={k}", product, ["-k", k, "--method", method], peer, runs)


def main() -> None:
    parts = {part.__name__: part for part in (lloyd, defaults)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--product", required=True)
    parser.add_argument("--clusters", type=int, action="append", help="by default 50 and 1000")
    parser.add_argument("--runs", type=int, default=1, help="the median of so many runs is shown")
    parser.add_argument("parts", nargs="*", default=["lloyd"])
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"{', '.join(sorted(unknown))}: choose among {', '.join(parts)}")
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.parts:
            for k in arguments.clusters or [50, 1000]:
                parts[name](arguments.product, k, arguments.runs, Path(scratch))


if __name__ == "__main__":
    main()
