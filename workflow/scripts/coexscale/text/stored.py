"""The columns of sentences in released tables. Stages give the facts, and this adds the words."""

import json
import logging

import pyarrow as pa

from coexscale.notes import Notes
from coexscale.results import schemas
from coexscale.results.tables import from_rows
from coexscale.text.notes import warning_lines, worded


def notes_table(notes: Notes) -> pa.Table:
    for line in warning_lines(notes):
        logging.getLogger(__name__).warning(line)
    rows = [
        (note.level, note.condition, text, note.code, _as_json(note.facts))
        for note, text in worded(notes)
    ]
    return from_rows(schemas.RECORD, rows)


def _as_json(facts: dict) -> str:
    return json.dumps(facts, ensure_ascii=False, default=lambda numbers: numbers.tolist())
