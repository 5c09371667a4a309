"""Wall time and peak memory of a whole run, with compilation unless it is `--warm`.

whole_run.py [--genes N --conditions N --distance D] [--warm] [SNAKEMAKE FLAGS]

With `--genes` it simulates a study of 12 times in a scratch folder and runs it: to clusters.tsv
for one condition, to the report for several. Otherwise the flags say what to run, from here.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil
import yaml

from coexscale.simulate import FINE, simulate, write_tables

MINUTES = (5, 10, 15, 20, 30, 40, 50, 60, 80, 100, 120, 160)


def write_study(folder: Path, genes: int, conditions: int, distance: str) -> list[str]:
    """Returns the flags that run it."""
    minutes = {f"c{k + 1}": MINUTES for k in range(conditions)}
    size = genes * 3 // 4 // FINE
    write_tables(folder, simulate(size, genes - size * FINE, noise=0.4, minutes=minutes))
    config = {"samples": "samples.tsv", "outdir": "results", "distances": [distance]}
    (folder / "config.yaml").write_text(yaml.safe_dump(config | {"filter": {"genes": genes}}))
    target = ["results/conditions/c1/clusters.tsv"] if conditions == 1 else []
    return [*target, f"--directory={folder}"]


def resident_bytes(process: psutil.Process) -> int:
    """Shared libraries count once for each process, so this errs on the high side."""
    total = 0
    with suppress(psutil.Error):
        for member in (process, *process.children(recursive=True)):
            with suppress(psutil.Error):
                total += member.memory_info().rss
    return total


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("--genes", type=int)
    parser.add_argument("--conditions", type=int, default=1)
    parser.add_argument("--distance", default="response")
    parser.add_argument("--warm", action="store_true")
    options, flags = parser.parse_known_args()
    with tempfile.TemporaryDirectory() as scratch:
        if options.genes:
            study = (options.genes, options.conditions, options.distance)
            flags = [*write_study(Path(scratch), *study), *flags]
        cache = {} if options.warm else {"NUMBA_CACHE_DIR": f"{scratch}/compiled"}
        start, peak = time.perf_counter(), 0
        command = [sys.executable, "-m", "coexscale", "run", *flags]
        run = subprocess.Popen(command, env=os.environ | cache)
        process = psutil.Process(run.pid)
        while run.poll() is None:
            peak = max(peak, resident_bytes(process))
            time.sleep(0.5)
    print(f"{time.perf_counter() - start:.0f} s, peak memory {peak / 1e9:.2f} GB")
    return run.returncode


if __name__ == "__main__":
    sys.exit(main())
