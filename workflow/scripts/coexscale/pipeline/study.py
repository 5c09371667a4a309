"""The stages from samples to the answer, one after the other and without files."""

import json
from typing import Any

from coexscale.inputs.annotations.terms import GivenSets
from coexscale.inputs.folders import folder_names
from coexscale.inputs.samples.roles import has_one_answer
from coexscale.inputs.samples.study import Study
from coexscale.pipeline.annotations import read_annotations
from coexscale.pipeline.answer import decide_answer
from coexscale.pipeline.direction import direct_edges
from coexscale.pipeline.expression import tabulate_expression
from coexscale.pipeline.modules import find_modules
from coexscale.pipeline.network import build_network
from coexscale.pipeline.preparation import prepare
from coexscale.pipeline.ranking import rank_genes
from coexscale.pipeline.selection import select_genes
from coexscale.pipeline.sweeps import sweep_network
from coexscale.pipeline.testing import test_genes
from coexscale.results.expression import Condition, Selection
from coexscale.results.means import Model
from coexscale.results.run import Run
from coexscale.results.writing import Outputs
from coexscale.settings import Settings
from coexscale.text.summary import summary_text


def run_in_memory(
    study: Study, settings: Settings, with_modules: bool, gene_sets: GivenSets
) -> Run:
    """Run every stage, and keep each table under the path that the workflow would give it."""
    threads, inputs = settings["threads"], tabulate_expression(prepare(study, settings))
    expression, model = inputs["expression"], Model.of_tables(inputs)
    annotations = read_annotations(expression, inputs["symbols"], settings, given=gene_sets)
    annotations["gene_symbols"], annotations["annotation_notes"] = (
        annotations.pop("symbols"),
        annotations.pop("notes"),
    )
    genes = test_genes(model)
    if settings["diagnostics"] or settings["filter"]["method"] == "rank":
        genes |= rank_genes(expression, model, settings, threads)
    genes |= select_genes(
        expression,
        model,
        genes["tests"],
        genes.get("ranking"),
        inputs["listed"],
        inputs["excluded"],
        settings,
    )
    tables = _under("inputs", inputs | annotations) | _under("genes", genes)
    selection = Selection(genes["expression"], genes["status"], genes["signal"])
    folders = {name: folder for folder, name in folder_names(model.courses).items()}
    for name, condition in selection.conditions().items():
        for distance in settings["distances"]:
            tables |= _under(
                f"conditions/{folders[name]}/{distance}",
                _cluster(condition, model, distance, settings),
            )
    if with_modules and has_one_answer(settings, len(model.responses)):
        only_folder = f"conditions/{folders[next(iter(model.responses))]}/response"
        names = ("network", "undirected/sweep", "undirected/partitions")
        tables |= _under(
            "modules", {n.split("/")[-1]: tables[f"{only_folder}/{n}.parquet"] for n in names}
        )
    elif with_modules:
        modules = find_modules(selection, model, settings, threads)
        tables |= _under("modules", modules | {"sweep": modules["summary"]})
    tables["run.json"] = json.dumps({"seed": settings["seed"], "config": settings})
    run = Run(settings["outdir"], tables)
    if with_modules:
        tables |= _under("answer", decide_answer(run, settings))
        tables["summary.txt"] = summary_text(run.answer)
    return run


def _cluster(condition: Condition, model: Model, distance: str, settings: Settings) -> Outputs:
    threads = settings["threads"]
    tables = build_network(condition, distance, None, settings, threads)
    if settings["variants"] != ["undirected"]:
        tables |= direct_edges(condition, tables["network"], settings, threads)
    swept = sweep_network(
        condition, model, distance, tables["network"], tables.get("directions"), settings, threads
    )
    for variant, summary, partitions in zip(settings["variants"], *swept.values(), strict=True):
        tables |= {f"{variant}/sweep": summary, f"{variant}/partitions": partitions}
    return tables


def _under(folder: str, tables: Outputs) -> dict[str, Any]:
    return {f"{folder}/{name}.parquet": table for name, table in tables.items()}
