"""The stage that puts the first tables in place, once all inputs have passed their checks."""

from coexscale.pipeline.job import Job, Outputs
from coexscale.pipeline.stages import FIRST_FILES, unchecked


def read_expression(job: Job) -> Outputs:
    return {file: job.find(unchecked(file)) for file in FIRST_FILES}
