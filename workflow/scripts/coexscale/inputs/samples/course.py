"""One condition's time course as a matrix, in an order that no shuffle of the inputs changes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from coexscale.inputs.formats.times import common_unit
from coexscale.inputs.messages import Notes
from coexscale.inputs.samples.measured import Measured
from coexscale.inputs.samples.values import log_change, observed_mean


@dataclass(frozen=True)
class Course:
    """`values` is genes × samples, as log2 change. `measured` says where it was before that."""

    condition: str
    unit: str
    files: list[str]
    labels: list[str]
    times: np.ndarray
    values: np.ndarray
    present: np.ndarray
    measured: np.ndarray

    @property
    def replicates(self) -> np.ndarray:
        return np.arange(len(self.times)) - np.searchsorted(self.times, self.times)

    @cached_property
    def means(self) -> np.ndarray:
        """Genes × distinct times."""
        return np.column_stack(
            [observed_mean(self.values[:, self.times == time]) for time in np.unique(self.times)]
        )


def build_course(
    samples: Sequence[Measured], rows: dict[str, int], kind: str, notes: Notes
) -> Course:
    """Align the samples on the study's genes (id -> row), order them and normalise them."""
    condition = samples[0].sample.condition
    tables = {id(item.table): item.table for item in samples}
    places = {key: np.array([rows[gene] for gene in table.genes]) for key, table in tables.items()}
    aligned = np.full((len(samples), len(rows)), np.nan)
    present = np.zeros(len(rows), bool)
    for column, item in zip(aligned, samples, strict=True):
        column[places[id(item.table)]] = item.values
        present[places[id(item.table)]] = True
    order = sorted(
        range(len(samples)),
        key=lambda i: (
            samples[i].sample.time.value,
            samples[i].sample.file,
            samples[i].label,
            aligned[i].tobytes(),
        ),
    )
    ordered = [samples[i] for i in order]
    times = np.array([item.sample.time.value for item in ordered])
    raw = np.ascontiguousarray(aligned[order].T)
    return Course(
        condition,
        common_unit([item.sample.time for item in ordered]),
        [item.sample.file for item in ordered],
        [item.label for item in ordered],
        times,
        log_change(raw, times, kind, condition, notes),
        present,
        np.isfinite(raw),
    )
