"""Long (tidy) tables, with one row for each gene and sample, as wide ones."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence

from coexscale.errors import InputError
from coexscale.inputs.formats import headings
from coexscale.inputs.formats.delimited import Row
from coexscale.inputs.formats.grid import Grid, held_grid
from coexscale.inputs.formats.layout import Layout
from coexscale.inputs.formats.numbers import is_missing, is_number, is_text
from coexscale.inputs.formats.vocabulary import loose_time_unit, meaning

_MOST_COLUMNS = 80
_FEWEST = 3
_GENE = re.compile(r"target(name)?|detector(name)?|assay(name)?|analyte|metabolite|protein(name)?")
_SAMPLE = re.compile(r"variable|name|key|var2|run|filename|rfilename")
# In order of preference.
_VALUES = (
    r"(raw|read|est|expected)?counts?|numreads|reads",
    r"pgmaxlfq|pgquantity",
    r"c[tqp](value)?|values?|expr(ession)?(value|level)?|abundance|(log2?)?intensit(y|ies)",
    r".*(counts?|tpm|[fr]pkm|cpm|expr(ession)?|log2?(fc|foldchange|ratio)|signal|area|level)",
)


def widened(layout: Layout, id_heading: str = "") -> Grid | None:
    """The table with a column for each sample, or None if it is not a long one."""
    titles = layout.header.cells
    if layout.header.number < 0 or not _FEWEST <= len(titles) <= _MOST_COLUMNS:
        return None
    gene = _gene_column(layout, id_heading)
    value = _value_column(layout, gene)
    keys = [c for c, title in enumerate(titles) if c not in (gene, value) and _is_key(title)]
    if gene is None or value is None or not keys:
        return None
    rows = [row for row in layout.body() if not row.is_comment and row.cell(gene)]
    columns = [[row.cell(c) for row in rows] for c in range(len(titles))]
    genes = columns[gene]
    if not genes or len(genes) < _FEWEST * len(set(genes)):
        return None
    others = [c for c in range(len(titles)) if c not in (gene, value)]
    of_genes = [c for c in others if _follows(columns[c], genes)]
    recurring = [c for c in others if c not in of_genes and len(set(columns[c])) <= len(rows) / 2]
    labels = _labels(titles, columns, recurring, genes)
    if len(set(labels)) < _FEWEST:
        return None
    order = list(dict.fromkeys(labels))
    about = [
        Row(-1, [titles[column], "", *cells])
        for column in recurring
        if (cells := _by_sample(columns[column], labels))
    ]
    symbol = layout.symbol_column(gene)
    symbols = dict(zip(genes, columns[symbol], strict=True)) if symbol in of_genes else {}
    body = [
        Row(number, [name, symbols.get(name, ""), *cells])
        for number, name, cells in _spread(layout, rows, genes, labels, order, value)
    ]
    header = Row(0, [titles[gene] or "gene", "symbol", *order])
    source = layout.grid
    return held_grid(
        source.name,
        [header, *body],
        f"the gene first on {source.row_word}",
        separator=source.separator,
        worksheet=source.worksheet,
        about=about or [Row(-1, ["sample", "", *order])],
        quantity=titles[value],
    )


def _is_key(title: str) -> bool:
    named = meaning(title) or _SAMPLE.fullmatch(headings.letters(title))
    return bool(named) or loose_time_unit(title) is not None


def _gene_column(layout: Layout, named: str) -> int | None:
    titles = layout.header.cells
    if named in titles and named:
        return titles.index(named)
    found = [
        column
        for column, title in enumerate(titles)
        if headings.names_genes(title) or _GENE.fullmatch(headings.letters(title))
    ]
    found = found or [
        c for c, t in enumerate(titles) if not _is_key(t) and is_text(layout.cells(c))
    ]

    def rank(column: int) -> tuple[bool, bool, bool]:
        title = headings.letters(titles[column])
        return title not in ("id", "name"), title.endswith("group"), headings.is_id(title)

    return max(found, key=rank, default=None)


def _value_column(layout: Layout, gene: int | None) -> int | None:
    titles = layout.header.cells
    numeric = [
        column
        for column in range(len(titles))
        if column != gene
        and any(map(is_number, cells := layout.cells(column)))
        and not is_text(cells)
    ]
    for pattern in _VALUES:
        if found := [c for c in numeric if re.fullmatch(pattern, headings.letters(titles[c]))]:
            return found[0]
    unnamed = [c for c in numeric if titles[c] and not _is_key(titles[c])]
    return unnamed[0] if len(unnamed) == 1 else None


def _follows(column: Sequence[str], key: Sequence[str]) -> bool:
    seen: dict[str, str] = {}
    return all(seen.setdefault(k, cell) == cell for k, cell in zip(key, column, strict=True))


def _by_sample(column: Sequence[str], labels: Sequence[str]) -> list[str]:
    """Each sample's commonest value, if the column describes samples but for a few slips."""
    tallies: dict[str, Counter[str]] = defaultdict(Counter)
    for label, cell in zip(labels, column, strict=True):
        tallies[label][cell] += 1
    commonest = [tally.most_common(1)[0] for tally in tallies.values()]
    return (
        [cell for cell, _ in commonest] if sum(n for _, n in commonest) > 0.9 * len(labels) else []
    )


def _labels(
    titles: Sequence[str], columns: Sequence[list[str]], recurring: list[int], genes: list[str]
) -> list[str]:
    """Each row's sample: the fewest columns that tell a gene's rows apart, joined."""
    usable = [c for c in recurring if _is_key(titles[c]) or is_text(columns[c][:400])]
    # A well or a peptide goes with a few genes, and a sample with most of them.
    usable = [
        column
        for column in usable
        if len(set(zip(genes, columns[column], strict=True)))
        >= len(set(columns[column])) * len(set(genes)) / 4
        and not headings.letters(titles[column]).startswith("well")
    ]
    used: list[int] = []
    labels = [""] * len(genes)
    for column in sorted(usable, key=lambda c: -len(set(columns[c]))):
        joined = [f"{label}\t{cell}" for label, cell in zip(labels, columns[column], strict=True)]
        if len(set(zip(genes, joined, strict=True))) > len(set(zip(genes, labels, strict=True))):
            labels = joined
            used.append(column)
    return ["_".join(cells) for cells in zip(*(columns[c] for c in sorted(used)), strict=True)]


def _spread(
    layout: Layout,
    rows: Sequence[Row],
    genes: Sequence[str],
    labels: Sequence[str],
    order: Sequence[str],
    value: int,
) -> list[tuple[int, str, list[str]]]:
    """A gene's further values in one sample, as from replicate wells, make further rows."""
    place = {label: index for index, label in enumerate(order)}
    is_per_precursor = headings.letters(layout.header.cell(value)).startswith("pg")
    repeats: Counter[tuple[str, str]] = Counter()
    wide: dict[tuple[str, int], tuple[int, str, list[str]]] = {}
    for row, gene, label in zip(rows, genes, labels, strict=True):
        cell = row.cell(value)
        if not is_number(cell) and not is_missing(cell):
            raise InputError(
                f"{layout.grid.place(row.number)}, `{layout.header.cell(value)}`: `{cell}` is not "
                "a number. Correct it, or leave it blank if it is missing."
            )
        key = gene, 0 if is_per_precursor else repeats[gene, label]
        repeats[gene, label] += 1
        if key not in wide:
            wide[key] = row.number, gene, [""] * len(order)
        wide[key][2][place[label]] = cell
    is_wells = re.fullmatch(r"c[tqp](value)?", headings.letters(layout.header.cell(value)))
    if not (is_wells or is_per_precursor) and len(repeats) < len(rows) / 1.5:
        raise InputError(
            f"{layout.grid.name} has several values for each gene in `{labels[0]}`. "
            "Add a column `sample` or `replicate` that tells them apart."
        )
    return list(wide.values())
