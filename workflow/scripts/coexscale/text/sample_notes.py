"""The sentences for notes on the sample sheet and its columns, and on the draft of one."""

from typing import Any

from coexscale.inputs.messages import some

SENTENCES: dict[str, Any] = {
    "commented_row": "{place} starts with # and was skipped.",
    "lookalike_conditions": (
        "{names:some} are separate conditions. If they are one, spell it one way."
    ),
    "like_no_samples": "{labels:some} may be no samples. If so, delete their rows of the sheet.",
    "times_like_ids": lambda times: (
        f"its times ({some(times, mark='')}) look like ids or dates. Check them."
    ),
    "dense_without_curve": (
        "most of its many times have one sample, whose noise a mean for each time follows. "
        "`time_model: curve` fits a smooth curve instead, which also needs no replicates "
        "to test the genes."
    ),
    "mock_is_clustered": (
        "{names:some} is named like a mock, but is measured against `{control}` and clustered. "
        "If each group has its own mock, write `control` as lines of `treated: its mock`."
    ),
    "measurement_as_groups": (
        "Each whole number under `{name}` is fitted as a group of its own. To fit a "
        "straight line, name `{name}` under `numeric_covariates` instead."
    ),
    "unused_columns": "Replicates differ under {names:some} in the sheet, which is no covariate.",
    # Only `init` makes the notes below.
    "unreadable_table": "{problem}",
    "strands_disagree": "The files disagree on the strand. The exceptions are {files:some}.",
    "ids_are_transcripts": "The ids are transcripts. To cluster genes, add --transcripts MAP.",
    "sample_table_unused": (
        "{file} describes samples but is not used: none of its columns names the samples, "
        "such as {samples:some 3}."
    ),
    "samples_not_drafted": "{file} lists samples that are not in the draft: {samples:some}.",
    "samples_not_listed": (
        "These samples are left out, as they are not in the table of samples: {samples:some 12}."
    ),
    "samples_unlike_pattern": (
        "These samples are left out, as they are not in the form of --pattern: {samples:some 12}."
    ),
    "flag_fits_nothing": "`{value}` names no column of samples and no table, so it did nothing.",
    "spelling_slip": "{factor}: `{slip}` is taken for `{usual}`.",
    "times_merged": "{spellings:some} are taken for one time. If they are not, add --time.",
    "times_disagree": (
        "The times in {other} do not agree with those in {used}, which are used. "
        "Check for swapped samples."
    ),
    "one_time_only": "Conditions left out, as they have only one time: {names:some 12}.",
    "cannot_adjust": "{factor} cannot be adjusted for, since it {obstacle}.",
    "like_technical_replicates": (
        "{factor} may mark technical replicates, which make the tests too confident. If so, "
        "give the libraries a column of the sheet, and name it under `technical_replicates`."
    ),
}
