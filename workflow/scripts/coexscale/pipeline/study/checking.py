"""Reading every input before the long jobs start."""

from pathlib import Path

from coexscale.inputs.annotations.gene_lists import read_gene_list
from coexscale.inputs.annotations.gene_names import GeneIndex
from coexscale.inputs.annotations.interactions import read_interactions
from coexscale.inputs.annotations.terms import read_annotations
from coexscale.inputs.limits import require_few_enough
from coexscale.inputs.messages import Problems
from coexscale.inputs.samples.roles import settled
from coexscale.inputs.samples.sheet import read_sheet
from coexscale.inputs.samples.study import gather_study
from coexscale.inputs.sources import named_sources, reading
from coexscale.notes import Notes
from coexscale.pipeline.study.preparation import PreparedStudy, prepare
from coexscale.settings import Settings


def check_files(settings: Settings) -> PreparedStudy:
    """Return the prepared study, or raise one error with the problems of all files."""
    problems, notes = Problems(), Notes()  # later stages repeat these notes
    awaits_names = settings["organism"] or settings["ontology"]
    settings = _without_awaited_downloads(settings)
    sources = named_sources(settings)
    # If the tables fail, the other files are still checked for all that needs no genes.
    study, index = None, GeneIndex([], {})
    gene_list = None
    if "gene_list" in sources:
        with problems.gathering(), reading(notes, sources["gene_list"]):
            read_gene_list(sources["gene_list"], index, notes)
            gene_list = settings["gene_list"]
    study_notes, files = Notes(), map(sources.get, ("archive", "transcripts", "gene_list"))
    with problems.gathering(), reading(study_notes, *files):
        sheet = read_sheet(settings)
        settings = settled({**settings, "gene_list": gene_list}, sheet)
        study = prepare(gather_study(sheet, settings, study_notes), settings)
        index = study.gene_index()
        if study.listed or settings["filter"]["method"] == "rank":
            quota = min(settings["filter"]["genes"] or 0, len(study.genes))
            require_few_enough(len(study.listed) or quota, settings["limits"]["genes"])
    if settings["organism"] or (awaits_names and not settings["ontology"]):
        # GO's files are still on their way, and the other files may need them to match any gene.
        index = GeneIndex([], {})
    with problems.gathering():
        read_annotations({**settings, "organism": None}, index, notes, is_check=True)
    for key, source in sources.items():
        if key.startswith("networks."):
            with problems.gathering():
                read_interactions(source, index, notes)
    problems.raise_any()
    assert study
    return study


def review_study(settings: Settings) -> Notes:
    """The notes that a run will make on the samples and their design, before it fits any gene."""
    sheet = read_sheet(settings)
    settings = settled(settings, sheet)
    return prepare(gather_study(sheet, settings, Notes()), settings).notes


def _without_awaited_downloads(settings: Settings) -> Settings:
    """GO files, gene sets and networks still on their way are left to the rules that read them."""
    sources = named_sources(settings).items()
    awaited = {key for key, source in sources if source.urls and not Path(source.path).exists()}
    kept = dict(settings)
    if awaited & {"ontology", "annotations"}:
        kept["ontology"] = kept["annotations"] = None
    for section in ("gene_sets", "groups", "networks"):
        kept[section] = {k: v for k, v in kept[section].items() if f"{section}.{k}" not in awaited}
    return kept
