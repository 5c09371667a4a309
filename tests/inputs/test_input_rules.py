import json
import subprocess
import sys

import pandas as pd


def test_awkward_names_run_and_a_bad_gene_set_never_repeats_the_reading(small, repository):
    def snakemake(gene_set, *options):
        config = {
            "samples": "samples.tsv",
            "outdir": "my results",
            "gene_sets": {"mine": gene_set},
            "networks": {"net": "edges {1}.txt"},
        }
        small.write("config.json", json.dumps(config))
        command = [sys.executable, "-m", "snakemake", "--cores", "1", "--configfile=config.json"]
        command += [f"--snakefile={repository}/Snakefile", "my results/inputs/terms.parquet"]
        command += ["my results/networks/net/interactions.parquet"]
        return subprocess.run(
            [*command, *options], cwd=small.folder, capture_output=True, text=True
        )

    name = "Léa's {data} $x.tsv"
    (small.folder / "table").rename(small.folder / name)
    small.sheet({"a": 5, "b": 10, "c": 20}, file=name, condition="../heat {shock}")
    small.write("edges {1}.txt", "AAA\tBBB\n")
    small.write("one.txt", "g1\n")
    small.write("two.txt", "g2\n")
    first = snakemake("one.txt")
    assert first.returncode == 0, first.stderr
    results = small.folder / "my results"
    edges = pd.read_parquet(results / "networks/net/interactions.parquet")
    assert edges.to_numpy().tolist() == [["g1", "g2"]]
    written = (results / "inputs/expression.parquet").stat().st_mtime_ns

    mistyped = snakemake("tow.txt")
    assert "tow.txt does not exist" in mistyped.stderr
    assert "Traceback" not in mistyped.stderr

    assert snakemake("two.txt").returncode == 0
    assert pd.read_parquet(results / "inputs/gene_terms.parquet")["gene"].tolist() == ["g2"]
    assert (results / "inputs/expression.parquet").stat().st_mtime_ns == written

    small.write(name, "edited")
    assert "rule read_expression:" in snakemake("two.txt", "--dry-run").stdout
