"""The stage that compares the selected clusterings with those of rewired networks."""

from dataclasses import replace

from coexscale.pipeline.clusters.search import search_settings, variant_walk
from coexscale.pipeline.job import Job, Outputs
from coexscale.results import schemas
from coexscale.results.tables import from_parts
from coexscale.stability.significance import compare_with_rewired


def test_significance(job: Job) -> Outputs:
    genes, rule, outputs = job.chosen.linked().genes, job.settings["significance"], {}
    search = replace(search_settings(job.settings), restarts=rule["restarts"])
    for variant in job.settings["variants"]:
        summary, parts = job.columns(f"{job.folder}/{variant}/sweep"), []
        if len(genes):
            times = summary["markov_time"][summary["selected"]]
            make_walk, edges = variant_walk(job, job.folder, variant, genes)
            comparison = compare_with_rewired(make_walk, edges, times, rule["rewirings"], search)
            parts = [comparison | {"markov_time": times}]
        outputs[f"{variant}/significance.parquet"] = from_parts(schemas.SIGNIFICANCE, parts)
    return outputs
