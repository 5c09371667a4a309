"""The config's keys about the design, as the parts of the model that they stand for."""

from collections.abc import Mapping

import numpy as np

from coexscale.genes.contrasts import Comparisons
from coexscale.genes.covariates import Covariate, add_covariates
from coexscale.genes.design import check_comparisons, lay_out_courses
from coexscale.genes.linear_model import Design
from coexscale.genes.nesting import nesting_groups, sample_groups
from coexscale.genes.normalisation import Standard
from coexscale.genes.scatter import informative_genes
from coexscale.inputs.samples.roles import controls_of, curved_conditions
from coexscale.inputs.samples.sheet_columns import as_number
from coexscale.inputs.samples.study import Study
from coexscale.notes import Notes
from coexscale.settings import Settings


def time_courses(study: Study, settings: Settings, notes: Notes) -> tuple[Design, Comparisons]:
    times = {course.condition: len(set(course.times)) for course in study.courses}
    curved, are_ratios = curved_conditions(settings, times), settings["values"] == "log_ratio"
    design, courses = lay_out_courses(study.courses, curved, are_ratios, notes)
    comparisons = Comparisons(courses, controls_of(settings, list(times)), settings["reference"])
    check_comparisons(comparisons, {c.condition: c.typed_unit for c in study.courses}, notes)
    return design, comparisons


def standard_of(study: Study, settings: Settings) -> Standard:
    if name := settings["size_factors"]:
        sizes = [as_number(item.sample.others[name]) for item in study.columns]
        return Standard(sizes=np.array(sizes), names=[name])
    return Standard(study.reference_rows, names=list(map(str, settings["reference_genes"])))


def with_covariates(
    design: Design, study: Study, logs: np.ndarray, settings: Settings, notes: Notes
) -> Design:
    """Adjust the design for the config's covariates.

    Unless `nested_covariates` is set, `logs` decides whose labels start anew in each condition.
    """
    covariates = {name: Covariate.of(study.sheet_column(name)) for name in settings["covariates"]}
    for name in settings["numeric_covariates"]:
        covariates[name] = Covariate([repr(as_number(t)) for t in study.sheet_column(name)], True)
    stated, groups = settings["nested_covariates"], sample_groups(study.courses)
    factors = [name for name in sorted(covariates) if not covariates[name].is_line]
    for name in factors if stated is None else sorted(stated):
        labels, within = covariates[name].texts, groups
        if stated is None and groups.any():
            values = informative_genes(logs, settings["values"] != "log_ratio")
            within = nesting_groups(values, _without(name, design, covariates), labels, groups)
        pairs = [f"{group} {label}" for group, label in zip(within, labels, strict=True)]
        if len(set(pairs)) > len(set(labels)):
            covariates[name] = Covariate(pairs)
            report = notes.warn if stated is None else notes.info
            report("nested", name=name, levels=len(set(pairs)), is_stated=stated is not None)
    return add_covariates(design, covariates, study.courses, notes)


def _without(name: str, design: Design, covariates: Mapping[str, Covariate]) -> Design:
    other_columns = [covariate.columns for other, covariate in covariates.items() if other != name]
    return design.adjusted_for(np.hstack([design.covariates, *other_columns]))
