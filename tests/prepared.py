"""A study's first tables as DataFrames, without running the workflow."""

from types import SimpleNamespace

from coexscale.pipeline.expression import tabulate_expression
from coexscale.pipeline.preparation import prepare

from coexscale.inputs.samples.frames import measure_frame, one_course
from coexscale.inputs.samples.roles import settled
from coexscale.inputs.samples.study import gather_study
from coexscale.notes import Notes
from coexscale.settings import complete_settings


def as_frames(study):
    frames = {name: table.to_pandas() for name, table in tabulate_expression(study).items()}
    return SimpleNamespace(**frames, gene_index=study.gene_index)


def prepare_frame(frame, times=None, values="log_ratio", **config):
    sheet, notes = one_course(frame, times), Notes()
    settings = settled(
        complete_settings({"samples": "-", "outdir": "-", "values": values} | config), sheet
    )
    return as_frames(
        prepare(
            gather_study(
                measure_frame(frame, sheet.samples, values, notes), sheet, settings, notes
            ),
            settings,
        )
    )
