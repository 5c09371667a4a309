"""A study's first tables as DataFrames, without running the workflow."""

from types import SimpleNamespace

from coexscale.inputs.given import given_course
from coexscale.pipeline.study.expression import tabulate_expression
from coexscale.pipeline.study.preparation import prepare
from coexscale.settings import complete_settings
from coexscale.text.stored import with_words


def as_frames(study):
    tables = tabulate_expression(study) | {"notes": with_words(study.notes)}
    frames = {name: table.to_pandas() for name, table in tables.items()}
    return SimpleNamespace(**frames, gene_index=study.gene_index)


def prepare_frame(frame, times=None, values="log_ratio", **config):
    settings = complete_settings({"samples": "-", "outdir": "-", "values": values} | config)
    return as_frames(prepare(*given_course(frame, times, settings)))
