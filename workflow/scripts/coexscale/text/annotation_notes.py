"""The sentences for notes on GO files, gene sets, networks and downloads."""

from typing import Any

SENTENCES: dict[str, Any] = {
    "group_genes_absent": (
        "{origin}: the study lacks {count:,} of its {genes:counted gene}, such as {first:some}."
    ),
}
