"""Debian's OpenBLAS takes newer processors for a Prescott and then runs SSE3 kernels."""

import os
import sys
import sysconfig
from pathlib import Path


def give_peers_their_best() -> None:
    """Restarts the script with the right kernels chosen. Call it before importing NumPy."""
    if os.environ.get("RACE_READY"):
        return
    flags = Path("/proc/cpuinfo").read_text().split()
    env = dict(os.environ, RACE_READY="1", PYTHONDONTWRITEBYTECODE="1")
    if "avx2" in flags:
        env["OPENBLAS_CORETYPE"] = "SkylakeX" if "avx512f" in flags else "Haswell"
        env.pop("OPENBLAS_L2_SIZE", None)
    env["LD_LIBRARY_PATH"] = f"/usr/lib/{sysconfig.get_config_var('MULTIARCH')}/openblas-openmp"
    os.execve(sys.executable, [sys.executable, *sys.argv], env)
