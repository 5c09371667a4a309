"""Adding up transcripts to genes, by a map such as tximport's tx2gene or a GTF file."""

import re
from collections.abc import Collection, Iterable
from dataclasses import replace

from coexscale.errors import InputError
from coexscale.inputs.formats import headings
from coexscale.inputs.formats.grid import Grid
from coexscale.inputs.formats.reading import read_grids
from coexscale.inputs.formats.table import ExpressionTable, merge_repeats
from coexscale.inputs.formats.unpack import read_source
from coexscale.inputs.messages import some
from coexscale.inputs.sources import Source
from coexscale.notes import Notes

_ATTRIBUTES = [re.compile(rf'\b{key} "?([^";]+)') for key in ("transcript_id", "gene_id")]
_SYMBOL = re.compile(r'\bgene_name "?([^";]+)')


class TranscriptMap:
    def __init__(self, grid: Grid) -> None:
        self.name = grid.name
        rows = _rows(grid)
        # The transcripts may be in either of the first two columns.
        self._lookups = [
            {_bare(cells[column]): [cells[1 - column], cells[2]] for cells in rows}
            for column in (0, 1)
        ]

    @classmethod
    def read(cls, source: Source, notes: Notes) -> "TranscriptMap":
        return cls(read_grids(read_source(source), notes)[0])

    def genes_of(self, transcripts: Iterable[str]) -> dict[str, list[str]]:
        """Map each known transcript to its gene and its symbol, which may be ""."""
        bare = {transcript: _bare(transcript) for transcript in transcripts}
        matches = (
            {transcript: known[key] for transcript, key in bare.items() if key in known}
            for known in self._lookups
        )
        return max(matches, key=len)

    def summed(self, table: ExpressionTable, notes: Notes) -> ExpressionTable:
        gene_of = self.genes_of(table.genes)
        if len(gene_of) < len(set(table.genes)) / 2:
            raise InputError(
                f"{self.name} has a gene for only {len(gene_of):,} of the ids in {table.name}, "
                f"such as {some(table.genes, 2)}. Under `transcripts`, name the map of the "
                "annotation that was quantified: a transcript and its gene on each line."
            )
        lost = [transcript for transcript in table.genes if transcript not in gene_of]
        if lost:
            notes.warn("transcripts_without_gene", file=self.name, ids=lost[:3], count=len(lost))
        rows = [row for row, transcript in enumerate(table.genes) if transcript in gene_of]
        by_gene = replace(
            table,
            genes=[gene_of[table.genes[row]][0] for row in rows],
            values=table.values[rows],
            symbols={gene: symbol for gene, symbol in sorted(gene_of.values()) if symbol},
            dropped=table.dropped | dict.fromkeys(lost, "a transcript without a gene"),
        )
        return merge_repeats(by_gene, True, Notes())


def look_like_transcripts(ids: Collection[str]) -> bool:
    pattern = re.compile(r"ENS[A-Z]*T\d{11}|[NX][MR]_\d|FBtr\d|AT[1-5]G\d{5}\.\d")
    return sum(bool(pattern.match(name)) for name in ids) > len(ids) / 2


def _rows(grid: Grid) -> list[list[str]]:
    """Return each row's two ids, in the file's order, and its symbol or ""."""
    rows = []
    for row in grid.rows():
        if len(row.cells) == 9 and all(ids := [key.search(row.cells[8]) for key in _ATTRIBUTES]):
            if row.cells[2] in ("transcript", "exon"):
                rows.append([m[1] if m else "" for m in (*ids, _SYMBOL.search(row.cells[8]))])
        elif len(row.cells) < 9 and all(map(row.cell, (0, 1))) and not row.is_comment:
            rows.append([row.cell(column) for column in range(3)])
    return [cells for cells in rows if not headings.names_genes(cells[0])]


def _bare(transcript: str) -> str:
    """Return an id without GENCODE's further fields, or the version of Ensembl or RefSeq."""
    return re.sub(r"^(ENS[A-Z]*T\d+|[NX][MR]_\d+)\.\d+$", r"\1", transcript.partition("|")[0])
