"""What common headings and row labels mean."""

import re
import unicodedata

from coexscale.inputs.formats.times import time_heading_unit

_ID = re.compile(
    r"(ensembl|entrez|ncbi)?(gene|probe|probeset|feature|transcript|target|tracking|locus|protein)?"
    r"(stable)?ids?|idref|uid|uniqid|y?orfs?|genes?|probe(set)?s?|locus(tag)?|systematicname"
    r"|ensembl|entrez(gene)?|accession|feature|transcript"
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
    r"eweight|eorder|aid|rep(licate)?s?|batch|condition|group|treatment|sample(id|name)?s?|units?"
)
_SUMMARY = re.compile(
    r"(grand )?totals?:?|sum|mean|average|__[a-z_]+|n_(unmapped|multimapping|nofeature|ambiguous)",
    re.IGNORECASE,
)


def is_id(heading: str) -> bool:
    return bool(_ID.fullmatch(letters(heading)))


def is_symbol(heading: str) -> bool:
    return bool(_SYMBOL.fullmatch(letters(heading)))


def names_genes(heading: str) -> bool:
    return is_id(heading) or is_symbol(heading)


def is_annotation(heading: str) -> bool:
    return names_genes(heading) or bool(_ANNOTATION.fullmatch(letters(heading)))


def describes_samples(label: str) -> bool:
    """Whether a row with this label, next to the header, is more header."""
    return time_heading_unit(label) is not None or bool(_ABOUT_SAMPLES.fullmatch(letters(label)))


def is_summary(label: str) -> bool:
    """A spreadsheet's total, or a read counter's tally of unassigned reads."""
    return bool(_SUMMARY.fullmatch(label))


def comparable(heading: str) -> str:
    """A heading without what re-saving changes: case, spacing, accents' form, 5.0 for 5."""
    folded = " ".join(unicodedata.normalize("NFKC", heading).casefold().split())
    if re.fullmatch(r"-?\d{1,12}([.,]\d+)?", folded):
        return repr(float(folded.replace(",", ".")))
    return folded


def letters(heading: str) -> str:
    return re.sub(r"[\W_]", "", heading.lower())
