"""The fitted time courses of some genes, as the tables and figures show them."""

from dataclasses import dataclass

import numpy as np

from coexscale.inputs.formats.times import UNIT_MINUTES
from coexscale.profiles import interpolated
from coexscale.results.run_tables import RunTables
from coexscale.results.tables import positions


@dataclass(frozen=True)
class Course:
    """One condition. `profiles` is genes × `times` in log2, and NaN where unmeasured.

    All courses start from the first one's baseline, so that gaps between conditions show. The
    control is not subtracted.
    """

    condition: str
    role: str
    against: str | None  # its control, or else the reference
    times: np.ndarray
    unit: str
    profiles: np.ndarray
    below_limit: np.ndarray


def courses_of(run: RunTables, condition: str | None, genes: np.ndarray) -> list[Course]:
    """The courses to show for these genes.

    A gene without a baseline in the first course takes that of the next course that has one.
    """
    model, shown = run.model, _shown(run, condition)
    means, origin = model.cell_means(genes), np.full((len(genes), 1), np.nan)
    for name in shown:
        origin = np.where(np.isnan(origin), model.courses[_start(run, name)].origin(means), origin)
    below_limit, courses = model.below_limit()[positions(model.genes, genes)], []
    for name, (role, unit) in shown.items():
        course, against = model.courses[name], model.comparisons.compared_with(name)
        times, marks = course.times / UNIT_MINUTES.get(unit, 1), course.draws_on(below_limit)
        courses.append(Course(name, role, against, times, unit, course.of(means) - origin, marks))
    return courses


def profile_start(run: RunTables, condition: str | None) -> str:
    """Name the baseline of the profiles, such as `0 h in WT`. Log ratios have none."""
    shown, cells = _shown(run, condition), run.columns("inputs/cells")
    first = _start(run, next(iter(shown)))
    if (baseline := run.model.courses[first].baseline) is None:
        return ""
    unit = shown[first][1]
    start = f"{baseline / UNIT_MINUTES[unit]:.4g} {unit}" if unit else f"time {baseline:g}"
    baselines = cells["cell"][np.isin(cells["condition"], list(shown)) & cells["baseline"]]
    return start if len(set(baselines)) == 1 else f"{start} in {first}"


def z_scores(courses: list[Course]) -> list[np.ndarray]:
    """Per course, its profiles with gaps bridged, standardised per gene over all the courses."""
    blocks = [interpolated(course.times, course.profiles) for course in courses]
    levels = np.hstack(blocks)
    centre, spread = np.nanmean(levels, axis=1)[:, None], np.nanstd(levels, axis=1)[:, None]
    return [(block - centre) / np.where(spread > 0, spread, 1) for block in blocks]


def _shown(run: RunTables, condition: str | None) -> dict[str, tuple[str, str]]:
    """The role and unit of each condition to show: the reference first, and the controls last."""
    table, controls = run.columns("inputs/conditions"), run.model.comparisons.controls
    about = dict(
        zip(table["condition"], zip(table["role"], table["typed_unit"], strict=True), strict=True)
    )
    names = (
        [condition] if condition else sorted(run.conditions, key=lambda name: not about[name][0])
    )
    return {name: about[name] for name in (*names, *filter(None, map(controls.get, names)))}


def _start(run: RunTables, name: str) -> str:
    """The condition whose baseline `name` starts from: its control, if it starts treated."""
    comparisons = run.model.comparisons
    return comparisons.controls[name] if comparisons.starts_treated(name) else name
