"""The scores of each method against the number of clusters."""

from collections.abc import Sequence

from coexscale.figures.page import Page
from coexscale.figures.style import letter, plain_log
from coexscale.results import legend
from coexscale.results.condition import ConditionResults

PROFILE_SCORES = ("homogeneity", "separation", "loocv")
GO_SCORES = ("goto_bp", "goto_mf", "goto_cc")


def score_figure(scores: Sequence[str], condition: ConditionResults) -> Page:
    figure = Page(2.9, condition.name)
    margins = {"left": 0.08, "right": 0.98, "top": 0.83, "bottom": 0.24, "wspace": 0.42}
    panels = figure.subplots(1, len(scores), gridspec_kw=margins)
    curves = condition.plotted_scores()
    for axes, score in zip(panels, scores, strict=True):
        for method, (label, colour) in legend.METHODS.items():
            if method in curves:
                line = "-" if method in condition.run.distances else ":"
                counts, values = curves[method]["n_clusters"], curves[method][score]
                axes.plot(counts, values, line, color=colour, label=label)
        plain_log(axes, "x")
        axes.set(xlabel="Clusters", ylabel=legend.SCORES[score])
    letter(panels, ["" for _ in scores])
    figure.legend(handles=panels[0].lines, loc="lower center", ncols=len(legend.METHODS))
    return figure
