"""The columns of sentences in stored tables. A stage gives the facts, and this adds the words."""

import json
from typing import Any

import pyarrow as pa

from coexscale.notes import Notes
from coexscale.pipeline.job import Unworded
from coexscale.results import schemas
from coexscale.results.sweeps import recommendation
from coexscale.results.tables import from_rows, read_columns
from coexscale.text.notes import sentence, worded
from coexscale.text.patterns import describe_families
from coexscale.text.reasons import stored_reason


def with_words(content: Any) -> Any:
    """Any output of a stage, as it is to be stored."""
    match content:
        case Notes():
            rows = [
                (note.level, note.condition, text, note.code, _as_json(note.facts))
                for note, text in worded(content)
            ]
            return from_rows(schemas.NOTES, rows)
        case Unworded(table, "pattern", (families, is_cycle)):
            return _with_column(table, "pattern", list(describe_families(families, is_cycle)))
        case Unworded(table, column, notes):
            return _with_column(table, column, list(map(sentence, notes)))
        case pa.Table() if content.column_names == list(schemas.SWEEP):
            summary = read_columns(content)
            facts = recommendation(summary)
            reasons = [code and stored_reason(facts) for code in summary["reason_code"]]
            return _with_column(content, "reason", reasons)
    return content


def _with_column(table: pa.Table, name: str, texts: list[str]) -> pa.Table:
    return table.set_column(table.column_names.index(name), name, pa.array(texts, pa.string()))


def _as_json(facts: dict[str, Any]) -> str:
    return json.dumps(facts, ensure_ascii=False, default=lambda numbers: numbers.tolist())
