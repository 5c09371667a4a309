"""The whole job on one study of counts, beside what people do today. `chain.py STUDY`.

STUDY is a folder as `published.py` describes it. The others stop at clusters: they give no terms,
figure or report.
"""

import shutil
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import yaml
from common import print_table, timed
from published import Published

from coexscale import load

CHAINS = {"deseq": "DESeq2's likelihood-ratio test, degPatterns", "limma": "limma, fuzzy c-means"}
# As `coexscale init` drafts them.
DRAFTED = {
    "preset": "answer",
    "distances": ["response"],
    "variants": ["undirected"],
    "keep_distances": False,
}

run = partial(subprocess.run, check=True, capture_output=True, text=True)


def coexscale_row(study: Published) -> tuple[str, str, str]:
    files = {"samples": str(study.folder / "samples.tsv"), "outdir": "results"}
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "config.yaml").write_text(yaml.safe_dump(files | study.settings | DRAFTED))
        command = [sys.executable, "-m", "coexscale", "run", "--cores=2", f"--directory={scratch}"]
        _, seconds = timed(run, command)
        genes = len(load(f"{scratch}/results").modules().genes)
    return "coexscale, to the report", f"{genes:,}", f"{seconds:.0f}"


def peer_row(tool: str, study: Published) -> tuple[str, str, str]:
    done, seconds = timed(run, ["Rscript", Path(__file__).with_suffix(".R"), tool, study.folder])
    return CHAINS[tool], f"{int(done.stdout.split()[-1]):,}", f"{seconds:.0f}"


if __name__ == "__main__":
    study = Published.read(Path(sys.argv[1]).resolve())
    others = [peer_row(tool, study) for tool in CHAINS if shutil.which("Rscript")]
    print_table(("from counts", "genes clustered", "seconds"), [coexscale_row(study), *others])
