#!/usr/bin/python3
"""Times a pass on one single-threaded worker and on two, all on loopback, and prints the ratio.

    cluster.py --product 'COMMAND' DATA START [--passes N] [--rounds N]

DATA and START are rows and starting centres, such as the race's noise.npy and noise-start.npy. A pass's time is the
difference between a long fit and a short one, which cancels loading. Each is the best of several rounds, so that the
workers are warm. It needs two idle cores.
"""

import argparse
import json
import shlex
import socket
import subprocess
from contextlib import ExitStack
from pathlib import Path

SHORT = 2


def start_cluster(stack: ExitStack, product: list[str], root: Path, size: int) -> str:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        address = f"localhost:{probe.getsockname()[1]}"
    for _ in range(size):
        command = [*product, "worker", "--data-root", str(root), "--cluster", address, "--threads", "1"]
        worker = stack.enter_context(subprocess.Popen(command, stdout=subprocess.PIPE, text=True))
        stack.callback(worker.kill)
        if worker.stdout is None or not worker.stdout.readline().startswith("Ready"):
            raise SystemExit("A worker did not start.")
    return address


def seconds_to_fit(fit: list[str], address: str, passes: int) -> float:
    command = [*fit, "--cluster", address, "--max-iter", str(passes), "--tol", "0", "--json"]
    result = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    if result["iterations"] != passes:
        raise SystemExit(f"The fit converged after {result['iterations']} passes. Lower --passes.")
    return float(result["seconds"]["fit"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--product", required=True, type=shlex.split)
    parser.add_argument("data", type=Path)
    parser.add_argument("start")
    parser.add_argument("--passes", type=int, default=30, help="how many passes to time")
    parser.add_argument("--rounds", type=int, default=2)
    arguments = parser.parse_args()
    fit = [*arguments.product, "fit", str(arguments.data), "--init", arguments.start]

    per_pass = []
    for size in (1, 2):
        with ExitStack() as stack:
            address = start_cluster(stack, arguments.product, arguments.data.resolve().parent, size)
            long, short = (
                min(seconds_to_fit(fit, address, passes) for _ in range(arguments.rounds))
                for passes in (SHORT + arguments.passes, SHORT))
        per_pass.append((long - short) / arguments.passes)
        print(f"{size} x 1 thread: {1000 * per_pass[-1]:.0f} ms a pass", flush=True)
    print(f"two workers are {per_pass[0] / per_pass[1]:.2f}x as fast as one")


if __name__ == "__main__":
    main()
