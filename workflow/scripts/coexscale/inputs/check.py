"""Reading every input before the long jobs start."""

from pathlib import Path

from coexscale.inputs.annotations.gene_lists import read_gene_list
from coexscale.inputs.annotations.gene_names import GeneIndex
from coexscale.inputs.annotations.interactions import read_interactions
from coexscale.inputs.annotations.terms import read_annotations
from coexscale.inputs.limits import require_few_enough
from coexscale.inputs.messages import Notes, Problems, counted
from coexscale.inputs.samples.measured import read_samples
from coexscale.inputs.samples.preparation import prepare, with_gene_list
from coexscale.inputs.samples.sheet import read_sheet
from coexscale.inputs.sources import Settings, named_sources


def check_inputs(settings: Settings) -> str:
    """A summary of the study, or one error with the problems of all files."""
    problems, notes = Problems(), Notes()
    settings = _without_awaited_downloads(settings)
    sources = named_sources(settings)
    # If the tables fail, the other files are still checked for all that needs no genes.
    prepared, index = None, GeneIndex([], {})
    with problems.gathering():
        sheet = read_sheet(settings)
        prepared = prepare(read_samples(sheet, settings, notes), settings["values"], notes)
        index = prepared.gene_index()
    n_genes = min(settings["filter"]["genes"], len(index.genes))
    if "gene_list" in sources:
        with problems.gathering():
            if prepared:
                n_genes = len(with_gene_list(prepared, sources["gene_list"], notes).listed)
            else:
                read_gene_list(sources["gene_list"], index, notes)
    with problems.gathering():
        require_few_enough(n_genes, settings["limits"]["genes"])
    with problems.gathering():
        read_annotations(settings, index, notes)
    for key, source in sources.items():
        if key.startswith("networks."):
            with problems.gathering():
                read_interactions(source, index, notes)
    problems.raise_any()
    return (
        f"{counted(len(sheet.conditions), 'condition')}, {counted(len(sheet.samples), 'sample')}, "
        f"{counted(len(index.genes), 'usable gene')}.\n"
    )


def _without_awaited_downloads(settings: Settings) -> Settings:
    """GO files, gene sets and networks still on their way are left to the rules that read them."""
    sources = named_sources(settings).items()
    awaited = {key for key, source in sources if source.urls and not Path(source.path).exists()}
    kept = dict(settings)
    if awaited & {"ontology", "annotations"}:
        kept["ontology"] = kept["annotations"] = None
    for section in ("gene_sets", "networks"):
        kept[section] = {k: v for k, v in kept[section].items() if f"{section}.{k}" not in awaited}
    return kept
