"""`coexscale init`: draft config.yaml and samples.tsv for some tables."""

import argparse
import shlex
import sys
from pathlib import Path

from coexscale.errors import InputError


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
        choices=("log_ratio", "log_intensity", "intensity", "counts"),
        help="what the numbers are (default: guessed)",
    )
    parser.add_argument("--force", action="store_true", help="overwrite an earlier draft")


def run(arguments: argparse.Namespace) -> int:
    try:
        _draft(arguments.tables, arguments.folder, arguments.values, arguments.force)
    except (InputError, OSError) as error:
        print(f"coexscale: ERROR: {error}", file=sys.stderr)
        return 1
    return 0


def _draft(paths: list[Path], folder: Path, kind: str | None, force: bool) -> None:
    # Imported here so that `coexscale --help` need not wait for numpy and pyarrow.
    from coexscale.inputs.drafting.guess import guess_tables
    from coexscale.inputs.drafting.texts import CONFIG, SHEET, config_text, describe, sheet_text
    from coexscale.inputs.messages import Notes, counted, some

    config, sheet = folder / CONFIG, folder / SHEET
    if any(path.resolve() in (config.resolve(), sheet.resolve()) for path in paths):
        raise InputError(f"The draft would overwrite your own {sheet}. Choose another --folder.")
    if not force and (taken := [path for path in (config, sheet) if path.exists()]):
        raise InputError(f"Not overwriting {some(taken)}. Add --force, or choose another --folder.")
    notes = Notes()
    tables = guess_tables(paths, notes)
    kinds = [table.kind for table in tables]
    if not kind and len(set(kinds)) > 1:
        notes.warn("The tables seem to hold different kinds of values, and a study takes one kind.")
    kind = kind or max(kinds, key=kinds.count)
    folder.mkdir(parents=True, exist_ok=True)
    sheet.write_text(sheet_text(tables, folder), encoding="utf-8", newline="")
    config.write_text(config_text(kind), encoding="utf-8")
    for table in tables:
        print("\n".join(describe(table)))
    for note in notes.ordered():
        print(f"{note.level}: {note.message}")
    print(f"\nWrote {config} (`values: {kind}`) and {sheet}. Check both.")
    if blank := sum(not sample.time for table in tables for sample in table.samples):
        print(
            f"What are the times of {counted(blank, 'sample')}? Fill in the blank `time` cells of "
            f"{sheet} (such as `30 min` or `2 h`), and delete rows that are not samples."
        )
    move = "" if folder.resolve() == Path.cwd() else f"cd {shlex.quote(str(folder))} && "
    print(f"Then run: {move}coexscale run --configfile {CONFIG} --cores 2")
