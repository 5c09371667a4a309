"""What common headings and row labels mean."""

import re
import unicodedata
from collections.abc import Sequence

from coexscale.inputs.formats.times import time_heading_unit
from coexscale.inputs.formats.vocabulary import loose_time_unit, meaning

_ID = re.compile(
    r"(ensembl|entrez|ncbi)?(gene|probe|probeset|feature|transcript|target|tracking|locus|protein)?"
    r"(stable)?ids?|idref|uid|uniqid|y?orfs?|genes?|probe(set)?s?|locus(tag)?|systematicname"
    r"|ensembl|entrez(gene)?|accession|feature|transcript|(pg)?proteingroups?"
)
_SYMBOL = re.compile(
    r"(external|official|hgnc|mgi|standard)?(gene)?(short)?(symbol|name)s?|identifier"
)
_ANNOTATION = re.compile(
    r"gweight|gorder|gid|(gene|transcript|effective|eff)?length|width|start|end|stop|strand"
    r"|chr(om(osome)?)?|description|notes?|comments?|basemean|(adj)?[pq]val(ue)?|padj|fdr"
    r"|total|sum|mean|average|cluster|index|row(number)?|no|unnamed\d+|gi"
)
_ABOUT_SAMPLES = re.compile(
    r"eweight|eorder|aid|(time)?units?|age|(body)?weight|bmi|rin|date|(run|injection)?order"
)
_FRACTION = re.compile(r"-?\d+[.,]\d\d+")
# A proteomics search marks reversed sequences and contaminants in their ids, or in a column.
DECOY = re.compile(r"(CON__|REV__|rev_|Cont_|contam_|cRAP[-_]|DECOY_)")
DECOY_FLAGS = {"reverse", "decoy", "contaminant", "potentialcontaminant", "onlyidentifiedbysite"}
# A spreadsheet's total, or a read counter's unassigned reads.
SUMMARY = re.compile(
    r"(grand )?totals?:?|sum|mean|average|__[a-z_]+|n_(unmapped|multimapping|nofeature|ambiguous)",
    re.IGNORECASE,
)


def is_id(heading: str) -> bool:
    return bool(_ID.fullmatch(letters(heading)))


def is_symbol(heading: str) -> bool:
    return bool(_SYMBOL.fullmatch(letters(heading)))


def has_symbols(heading: str) -> bool:
    """Whether a column beside the ids holds symbols, as `Gene` does in FragPipe and DIA-NN."""
    return is_symbol(heading) or heading in ("Gene", "Genes")


def names_genes(heading: str) -> bool:
    return is_id(heading) or is_symbol(heading)


def is_annotation(heading: str) -> bool:
    return names_genes(heading) or bool(_ANNOTATION.fullmatch(letters(heading)))


def describes_samples(label: str, cells: Sequence[str] = ()) -> bool:
    """Whether a row with this label, such as `time`, describes the samples and is not a gene."""
    if time_heading_unit(label) is not None or _ABOUT_SAMPLES.fullmatch(letters(label)):
        return True
    # Genes and proteins are called Rep1, Arm and Tissue factor too.
    is_measured = len(set(cells)) > len(cells) / 2 and any(map(_FRACTION.fullmatch, cells))
    is_word = label.lower() not in ("arm", "cond", "t", "tp", "hr") and not re.search(r"\d", label)
    return (
        is_word and not is_measured and bool(meaning(label) or loose_time_unit(label) is not None)
    )


def comparable(heading: str) -> str:
    """Return a heading without what re-saving changes: case, spacing, accents, 5.0 for 5."""
    folded = " ".join(unicodedata.normalize("NFKC", heading).casefold().split())
    if re.fullmatch(r"-?\d{1,12}([.,]\d+)?", folded):
        return repr(float(folded.replace(",", ".")))
    return folded


def letters(heading: str) -> str:
    """Return a heading's letters and digits in lower case."""
    # StepOne writes the T of Ct as a small Cyrillic letter.
    return re.sub(r"[\W_]", "", heading.lower()).replace("c\u0442", "ct")
