"""A data frame in place of files and a sample sheet."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from coexscale.errors import InputError
from coexscale.inputs.formats.delimited import Row
from coexscale.inputs.formats.grid import cell_text, grid_of_rows
from coexscale.inputs.formats.h5ad import layer_for_x
from coexscale.inputs.formats.headings import is_symbol
from coexscale.inputs.formats.numbers import parse_numbers
from coexscale.inputs.formats.table import Table, merge_repeats
from coexscale.inputs.formats.times import Time, common_unit, parse_time
from coexscale.inputs.messages import choices, counted, some
from coexscale.inputs.samples.kinds import KINDS, check_values
from coexscale.inputs.samples.labels import conditions_in, read_labels
from coexscale.inputs.samples.measured import Measured
from coexscale.inputs.samples.sheet import FEWEST_TIMES, Sample, Sheet, parse_sheet
from coexscale.notes import Notes
from coexscale.settings import Settings

CONDITION = "data"

_NAME = "The data frame"


def one_course(frame: pd.DataFrame, times: Sequence[float | str] | None) -> Sheet:
    """Make every column a sample of `CONDITION`. Without `times`, the column names give them."""
    labels = _labels(frame)
    parsed = _parsed(_from_labels(frame, labels) if times is None else list(times), labels)
    samples = (
        Sample(position, CONDITION, "", label, time, position)
        for position, (label, time) in enumerate(zip(labels, parsed, strict=True), 1)
    )
    return Sheet(_NAME, tuple(samples), Notes())


def as_frames(
    expression: Any, samples: pd.DataFrame | None
) -> tuple[pd.DataFrame, pd.DataFrame, dict[str, str]]:
    """Return the genes × samples frame, the table of samples and the genes' symbols.

    An AnnData is recognised by its attributes, so that anndata need not be installed.
    """
    if isinstance(expression, pd.DataFrame) and samples is not None:
        return expression, samples, {}
    if isinstance(expression, pd.DataFrame) or not hasattr(expression, "obs"):
        raise InputError("Give a DataFrame of genes by samples with its `samples`, or an AnnData.")
    values, obs, var = expression.X, expression.obs, expression.var
    if values is None:
        layers = getattr(expression, "layers", {})
        values = layers[layer_for_x("The AnnData", list(layers))]
    values = values.toarray() if hasattr(values, "toarray") else np.asarray(values)
    if samples is None:
        samples = obs.loc[:, [str(name).lower() not in ("position", "column") for name in obs]]
        samples = samples.assign(column=obs.index)
    symbol_columns = [
        var[heading].dropna() for heading in var if is_symbol(str(heading).removeprefix("feature_"))
    ]
    symbols = {
        cell_text(gene): cell_text(name)
        for column in symbol_columns[:1]
        for gene, name in column.items()
    }
    return pd.DataFrame(values.T, var.index, obs.index), samples, symbols


def frame_sheet(samples: pd.DataFrame, settings: Settings) -> Sheet:
    """Read a frame as a sample sheet without `file`. Its index can stand in for `column`."""
    headings = [cell_text(heading) for heading in samples.columns]
    if not {"column", "sample", "position"} & set(headings):
        samples, headings = samples.reset_index(), ["column", *headings]
    kept = [k for k, heading in enumerate(headings) if heading != "file"]
    rows = [
        Row(number, ["frame" if number else "file", *(cell_text(cells[k]) for k in kept)])
        for number, cells in enumerate([headings, *samples.to_numpy(object, na_value=None)])
    ]
    return parse_sheet([grid_of_rows("`samples`", rows)], "`samples`", settings["limits"], Notes())


def measure_frame(
    frame: pd.DataFrame,
    samples: Sequence[Sample],
    values: str,
    notes: Notes,
    symbols: Mapping[str, str] | None = None,
) -> list[Measured]:
    """Take the samples from a frame with genes in its index. Other columns are not read."""
    if values not in KINDS:
        raise InputError(f"`values` is `{values}`. Choose one of {some(KINDS)}.")
    labels, genes = _labels(frame), [cell_text(gene) for gene in frame.index]
    columns = [_column(sample, labels) for sample in samples]
    used = sorted(set(columns))
    matrix = np.column_stack([_numbers(frame.iloc[:, i], genes, labels[i], notes) for i in used])
    check_values(matrix, values, _NAME, notes)
    table = merge_repeats(
        Table(_NAME, genes, matrix, symbols=dict(symbols or {})), values == "counts", notes
    )
    return [
        Measured(sample, labels[column], table, used.index(column))
        for sample, column in zip(samples, columns, strict=True)
    ]


def _labels(frame: pd.DataFrame) -> list[str]:
    if frame.empty or frame.index.nlevels > 1 or frame.index.hasnans:
        raise InputError(f"{_NAME} needs samples in its columns and one gene id for every row.")
    return [cell_text(column) for column in frame.columns]


def _column(sample: Sample, labels: list[str]) -> int:
    if sample.position and sample.position <= len(labels):
        return sample.position - 1
    if labels.count(sample.column) != 1:
        raise InputError(
            f"`samples`, row {sample.line}: the data frame needs exactly one column "
            f"`{sample.column or sample.position}`. {choices(sample.column, labels)}"
        )
    return labels.index(sample.column)


def _numbers(column: pd.Series, genes: list[str], label: str, notes: Notes) -> np.ndarray:
    is_numeric = column.dtype in (np.int32, np.int64, np.float32, np.float64)
    if is_numeric and not np.isinf(column.to_numpy()).any():
        numbers = column.to_numpy(float) + 0.0  # -0.0 and 0.0 must give the same bytes
    else:  # through text, as from a file, so that the same spellings count as missing
        cells = pa.chunked_array([[cell_text(cell) for cell in column.tolist()]], pa.string())
        try:
            numbers = parse_numbers(cells, "", lambda i: f"{_NAME}, `{genes[i]}`, `{label}`", notes)
        except InputError as error:
            raise InputError(f"{error} Ids belong in the index: see `set_index`.") from None
    if np.isnan(numbers).all():
        raise InputError(f"{_NAME} has no values under `{label}`. Drop that column.")
    return numbers


def _from_labels(frame: pd.DataFrame, labels: list[str]) -> list[str]:
    readings = read_labels(labels)
    untimed = [label for label, reading in zip(labels, readings, strict=True) if not reading.time]
    if untimed or frame.columns.identical(pd.RangeIndex(len(labels))):
        raise InputError(
            f"The column names {some(untimed or labels)} do not tell their times. "
            "Pass `times`, with one for each column."
        )
    if len(conditions := sorted(set(conditions_in(readings) or []))) > 1:
        raise InputError(
            f"The column names suggest several conditions: {some(conditions)}. Pass the columns "
            "of one, or pass `times` to treat them as replicates."
        )
    return [reading.time for reading in readings]


def _parsed(times: Sequence[float | str], labels: list[str]) -> list[Time]:
    if len(times) != len(labels):
        raise InputError(
            f"There are {counted(len(times), 'time')} for {counted(len(labels), 'column')}. "
            "Give one time for each column."
        )
    parsed = []
    try:
        for time in times:
            parsed.append(parse_time(cell_text(time)))
        common_unit(parsed)
    except ValueError as fix:
        culprit = f"`{times[len(parsed)]}` is not a time. " if len(parsed) < len(times) else ""
        raise InputError(f"{culprit}{fix}") from None
    if len({time.value for time in parsed}) < FEWEST_TIMES:
        raise InputError(f"A time course needs {FEWEST_TIMES} distinct times, not {some(times)}.")
    return parsed
