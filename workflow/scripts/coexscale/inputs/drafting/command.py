"""`coexscale init`: draft config.yaml and samples.tsv for some tables."""

import argparse
import io
import sys
from collections.abc import Callable
from pathlib import Path

from coexscale.inputs.messages import Notes
from coexscale.settings import Settings

_FORMS = "a column, a value for each sample (A,A,B,...), or a value for each word (WORD=A,...)"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "tables",
        nargs="+",
        type=Path,
        metavar="TABLE",
        help="expression tables, and your own table of samples if you have one",
    )
    parser.add_argument(
        "--folder", type=Path, default=Path(), help="where to write the draft (default: here)"
    )
    parser.add_argument(
        "--values",
        choices=("log_ratio", "log_intensity", "intensity", "counts", "ct"),
        help="what the numbers are (default: guessed)",
    )
    parser.add_argument("--id", metavar="COLUMN", help="the column of gene ids")
    parser.add_argument("--time", help=f"the times: {_FORMS}")
    for flag, what in (("--condition", "the conditions"), ("--covariate", "a donor or batch")):
        parser.add_argument(
            flag, action="append", help=f"{what}, given as --time is, or `none`; may be repeated"
        )
    parser.add_argument(
        "--transcripts", type=Path, metavar="MAP", help="add up transcripts to genes by this map"
    )
    parser.add_argument("--force", action="store_true", help="overwrite an earlier draft")


def run(arguments: argparse.Namespace, review: Callable[[Settings], Notes]) -> int:
    # Imported here so that `coexscale --help` need not wait for numpy and pyarrow.
    from coexscale.inputs.drafting.account import Answers
    from coexscale.inputs.drafting.dialogue import write_draft

    if isinstance(sys.stdout, io.TextIOWrapper):  # the terminal may lack a name's letters
        sys.stdout.reconfigure(errors="backslashreplace")
    answers = Answers(
        arguments.values or "",
        arguments.id or "",
        arguments.time or "",
        tuple(arguments.condition or ()),
        tuple(arguments.covariate or ()),
        arguments.transcripts,
    )
    write_draft(arguments.tables, arguments.folder, answers, arguments.force, review)
    return 0
