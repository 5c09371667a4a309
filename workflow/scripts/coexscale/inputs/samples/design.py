"""The covariates of the sample sheet as a design, if they can be told from time and condition."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from coexscale.errors import InputError
from coexscale.genes.linear_model import Design, within_cells
from coexscale.inputs.messages import Notes, some
from coexscale.inputs.samples.course import Course


def build_design(
    cells: np.ndarray,
    covariates: Mapping[str, Sequence[str]],
    courses: Sequence[Course],
    sheet: str,
    notes: Notes,
) -> Design:
    """`covariates` has the sheet's text for each sample."""
    blocks = [np.zeros((len(cells), 0))]
    for name, texts in sorted(covariates.items()):
        if len(set(texts)) == 1:
            notes.warn(
                f"The covariate `{name}` is `{texts[0]}` in every sample, so it adjusts nothing."
            )
            continue
        columns = _columns(name, texts, notes)
        basis = within_cells(cells, columns)
        if not basis.size:
            raise InputError(
                f"{sheet}: the covariate `{name}` is confounded with time or condition: no two "
                "replicates differ in it, so its effect cannot be told from theirs. Take it out "
                "of `covariates`, and bear in mind that the changes found may be due to it."
            )
        hidden = columns - columns @ basis @ basis.T
        if mixed := [
            c.condition for c in courses if np.ptp(hidden[c.columns], axis=0).max() > 1e-6
        ]:
            notes.warn(
                f"The covariate `{name}` is partly confounded with time in {some(mixed)}: some "
                "times share none of its values with the others. Changes between those times may "
                "be due to it."
            )
        blocks.append(columns)
    design = Design.of(cells, np.hstack(blocks))
    if design.covariates.size and design.residual_df < 1:
        raise InputError(
            f"{sheet}: adjusting for {some(covariates)} leaves no replicates to measure the noise "
            "by. A covariate's values must recur, as a donor does at several times. Take one out "
            "of `covariates`."
        )
    return design


def _columns(name: str, texts: Sequence[str], notes: Notes) -> np.ndarray:
    """Whole numbers label groups, as in donor 1, 2 and 3. Other numbers are measurements."""
    if all(re.fullmatch(r"-?\d+(\.\d+)?", text) for text in texts):
        numbers = np.array(texts, float)
        if (numbers % 1).any() and np.ptp(numbers):
            notes.info(f"The covariate `{name}` has decimals, so its effect is a straight line.")
            return ((numbers - numbers.mean()) / numbers.std())[:, None]
    levels, level = np.unique(texts, return_inverse=True)
    return np.eye(len(levels))[level]
