"""From log values to cell means with moderated errors."""

import numpy as np

from coexscale.compiled.threads import single_blas_thread
from coexscale.genes.linear_model import Design, fit_cells
from coexscale.genes.means import CellMeans
from coexscale.genes.variances import count_weights, moderated


def estimate_means(
    values: np.ndarray, design: Design, sizes: np.ndarray | None = None, with_trend: bool = False
) -> tuple[CellMeans, np.ndarray]:
    """Also the values without the covariates' effects, each cell's moved to average its mean.

    Counts come with their `sizes`, and are weighted. `with_trend` lets the prior variance follow
    a gene's level, as it does for intensities.
    """
    with single_blas_thread():
        levels, weights = np.nanmean(values, axis=1), np.ones_like(values)
        found = fit_cells(values, weights, design)
        if sizes is not None and found.df.any():
            fitted = found.means[:, design.cells] + found.effects + np.log2(sizes)
            found = fit_cells(values, count_weights(levels, found.variance, fitted), design)
        variance, df = moderated(found.variance, found.df, levels if with_trend else None)
        adjusted = values - found.effects
        plain = fit_cells(adjusted, weights, Design(design.cells, design.covariates[:, :0])).means
    errors = np.sqrt(
        variance[:, None] / np.where(found.cell_weights > 0, found.cell_weights, np.nan)
    )
    loadings = found.loadings * np.sqrt(variance)[:, None, None]
    return CellMeans(found.means, errors, loadings, df), adjusted + (found.means - plain)[
        :, design.cells
    ]
