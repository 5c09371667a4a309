"""A study that is handed over in Python, as DataFrames or an AnnData."""

from collections.abc import Sequence
from typing import Any

from coexscale.inputs.samples.frames import as_frames, frame_sheet, measure_frame, one_course
from coexscale.inputs.samples.roles import settled
from coexscale.inputs.samples.sheet import Sheet
from coexscale.inputs.samples.study import Study, gather_study
from coexscale.notes import Notes
from coexscale.settings import Settings


def given_study(expression: Any, samples: Any, settings: Settings) -> tuple[Study, Settings]:
    """Return the checked study, and the settings with every `auto` decided."""
    frame, samples, symbols = as_frames(expression, samples)
    return _study(frame, frame_sheet(samples, settings), settings, symbols)


def given_course(
    frame: Any, times: Sequence[float | str] | None, settings: Settings
) -> tuple[Study, Settings]:
    """Do the same for one time course, which becomes a study of one condition."""
    return _study(frame, one_course(frame, times), settings, None)


def _study(frame: Any, sheet: Sheet, settings: Settings, symbols: Any) -> tuple[Study, Settings]:
    notes, settings = Notes(sheet.notes), settled(settings, sheet)
    measured = measure_frame(frame, sheet.samples, settings["values"], notes, symbols)
    return gather_study(measured, sheet, settings, notes), settings
