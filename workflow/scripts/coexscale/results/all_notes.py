"""All the notes of a run, for its one table of notes, its summary and its report."""

import numpy as np

from coexscale.notes import Notes
from coexscale.results.expression import STRONGEST_GENES
from coexscale.results.run_tables import RunTables


def all_notes(run: RunTables) -> Notes:
    """What the first stages noted, and where later ones go beyond a limit of the config."""
    settings, limits, notes = run.settings, run.settings["limits"], Notes()
    folders = [f"networks/{name}" for name, source in settings["networks"].items() if source]
    for name in ("inputs/", "inputs/annotation_", "genes/", *(f"{folder}/" for folder in folders)):
        notes += run.notes_in(f"{name}notes")
    if settings["stability"] == "exact":
        pairs = (run.columns(f"{folder}/interactions") for folder in folders)
        largest = max([len(run.selection.genes), *(len(np.union1d(*p.values())) for p in pairs)])
        if largest > limits["exact_genes"]:
            notes.warn("exact_limit", limit=limits["exact_genes"], genes=largest)
    limit = limits["bhc_genes"]
    if settings["diagnostics"] and run.columns("genes/signal")["clustered"].max() > limit:
        notes.warn("baseline_limit", limit=limit, genes=min(limit, STRONGEST_GENES))
    return notes
