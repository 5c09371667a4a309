"""The stages from samples to clusters and modules, one after the other and without files."""

import json
from typing import Any

from coexscale.inputs.samples.preparation import Prepared
from coexscale.pipeline.direction import direct_edges
from coexscale.pipeline.expression import tabulate_expression
from coexscale.pipeline.genes import rank_genes, select_genes
from coexscale.pipeline.modules import find_modules
from coexscale.pipeline.network import build_network
from coexscale.pipeline.sweeps import sweep_network
from coexscale.results.expression import Condition, read_conditions
from coexscale.results.run import Run
from coexscale.results.writing import Outputs
from coexscale.settings import Settings


def run_in_memory(prepared: Prepared, settings: Settings, with_modules: bool) -> Run:
    """Each table is held under the path that the workflow gives it."""
    threads, inputs = settings["threads"], tabulate_expression(prepared)
    genes = rank_genes(inputs["expression"], inputs["conditions"], settings, threads)
    genes |= select_genes(
        inputs["expression"], genes["ranking"], inputs["listed"], inputs["excluded"], settings
    )
    held = _under("inputs", inputs) | _under("genes", genes)
    conditions = read_conditions(genes["expression"])
    for row in inputs["conditions"].to_pylist():
        for distance in settings["distances"]:
            tables = _cluster(conditions[row["condition"]], distance, settings)
            held |= _under(f"conditions/{row['folder']}/{distance}", tables)
    if with_modules:
        modules = find_modules(conditions, settings, threads)
        held |= _under("modules", modules | {"sweep": modules["summary"]})
    return Run(
        settings["outdir"],
        held | {"run.json": json.dumps({"seed": settings["seed"], "config": settings})},
    )


def _cluster(condition: Condition, distance: str, settings: Settings) -> Outputs:
    threads = settings["threads"]
    tables = build_network(condition, distance, None, settings, threads)
    if settings["variants"] != ["undirected"]:
        tables |= direct_edges(condition, tables["network"], settings, threads)
    swept = sweep_network(condition, tables["network"], tables.get("directions"), settings, threads)
    for variant, summary, partitions in zip(settings["variants"], *swept.values(), strict=True):
        tables |= {f"{variant}/sweep": summary, f"{variant}/partitions": partitions}
    return tables


def _under(folder: str, tables: Outputs) -> dict[str, Any]:
    return {f"{folder}/{name}.parquet": table for name, table in tables.items()}
