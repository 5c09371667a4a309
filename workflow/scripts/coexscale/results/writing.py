"""Writing what a stage returns, each kind in its own file format."""

import shutil
from pathlib import Path
from typing import Any

import pyarrow as pa

from coexscale.files import PathLike, atomic_path
from coexscale.results.spreadsheets import print_tsv_rows, write_tsv_table
from coexscale.results.tables import write_table


def write(path: PathLike, content: Any) -> None:
    """Write a table, text, rows, a copy of a file, or whatever a function of the path writes."""
    with atomic_path(path) as scratch:
        match content:
            case pa.Table():
                (write_tsv_table if scratch.suffix == ".tsv" else write_table)(scratch, content)
            case str():
                scratch.write_text(content, encoding="utf-8")
            case list():
                with scratch.open("w", encoding="utf-8", newline="") as file:
                    print_tsv_rows(file, content)
            case Path():
                shutil.copyfile(content, scratch)
            case _:
                content(scratch)
