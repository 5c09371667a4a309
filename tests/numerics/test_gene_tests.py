"""The model behind the gene tests, against textbook least squares, SciPy and noise."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import linalg, stats

from coexscale.genes.contrasts import Contrast
from coexscale.genes.estimation import estimate_means
from coexscale.genes.linear_model import Design, fit_cells
from coexscale.genes.means import CellMeans
from coexscale.genes.normalisation import has_enough_reads, log_counts, size_factors
from coexscale.genes.pattern import pattern_p_value
from coexscale.genes.splines import natural_basis
from coexscale.genes.testing import (
    bonferroni_p_values,
    departure_from_level,
    departure_from_zero,
    q_values,
)
from coexscale.genes.variances import moderated, trend

CELLS, DONORS = np.repeat(np.arange(7), 3), np.tile(np.arange(3), 7)
DESIGN = Design.of_cells(CELLS).adjusted_for(np.eye(3)[DONORS])


def course(*cells):
    return Contrast.of_cells(np.arange(len(cells)), np.array(cells), 7)


FIRST = course(0, 1, 2, 3)


def residual_squares(columns, values, weights):
    seen = np.isfinite(values)
    roots = np.sqrt(weights[seen])
    matrix, target = columns[seen] * roots[:, None], values[seen] * roots
    fitted = matrix @ np.linalg.lstsq(matrix, target)[0]
    return ((target - fitted) ** 2).sum(), seen.sum() - np.linalg.matrix_rank(matrix)


# Each contrast, the cells that its null hypothesis joins, and those that may keep an offset.
HYPOTHESES = {
    "changes": (FIRST, [0, 0, 0, 0, 4, 5, 6], []),
    "differs": (
        course(4, 5, 6).against(course(1, 2, 3)),
        [0, 1, 2, 3, 1, 2, 3],
        [4, 5, 6],
    ),
    "differs without a start": (
        course(4, 5, 6).against(course(1, 2, 3)).with_origin(),
        [0, 1, 2, 3, 1, 2, 3],
        [],
    ),
    "differs after a shared start": (
        course(0, 4, 5, 6).against(FIRST),
        [0, 1, 2, 3, 1, 2, 3],
        [],
    ),
}


@pytest.mark.parametrize("name", HYPOTHESES)
@pytest.mark.parametrize("seed", range(6))
def test_the_f_test_is_that_of_two_nested_fits(name, seed):
    generator, (contrast, joined, offset) = np.random.default_rng(seed), HYPOTHESES[name]
    values, weights = generator.normal(size=21) + DONORS, generator.uniform(0.2, 5, 21)
    values[generator.choice(21, 2, False)] = np.nan
    fit = fit_cells(values[None], weights[None], DESIGN)
    sd = np.sqrt(fit.variance[0])
    means = CellMeans(fit.means, sd / np.sqrt(fit.cell_weights), sd * fit.loadings, fit.df)
    full, df = residual_squares(np.c_[np.eye(7)[CELLS], np.eye(3)[DONORS]], values, weights)
    null = np.c_[np.eye(7)[joined][CELLS], np.eye(3)[DONORS], np.isin(CELLS, offset)]
    reduced, more = residual_squares(null, values, weights)
    expected = stats.f.sf((reduced - full) / (more - df) / (full / df), more - df, df)
    assert departure_from_level(means, contrast)[1][0] == pytest.approx(expected, rel=1e-6)


def test_means_and_their_drawn_errors_are_those_of_least_squares():
    values = np.random.default_rng(0).normal(size=21)
    values[[2, 5, 7]] = np.nan
    seen = np.isfinite(values)
    matrix = np.c_[np.eye(7)[CELLS], np.array([[1, 0], [0, 1], [-1, -1]])[DONORS]][seen]
    fit = fit_cells(np.tile(values, (40_000, 1)), np.ones((40_000, 21)), DESIGN)
    np.testing.assert_allclose(fit.means[0], np.linalg.lstsq(matrix, values[seen])[0][:7])
    means = CellMeans(fit.means, fit.cell_weights**-0.5, fit.loadings, fit.df)
    drawn = np.cov(means.draw_errors(np.random.default_rng(1)).T)
    np.testing.assert_allclose(drawn, np.linalg.inv(matrix.T @ matrix)[:7, :7], atol=0.015)


@pytest.mark.parametrize("seed", range(12))
def test_a_curve_beside_cells_has_the_estimates_errors_and_leverages_of_least_squares(seed):
    generator = np.random.default_rng(seed)
    curve = natural_basis(np.array([0, 4, 9, 14.0]), np.arange(15.0))
    basis = linalg.block_diag(curve, np.eye(3)[np.repeat(range(3), 2)])
    values, weights = generator.normal(8, 1, 21), generator.uniform(0.2, 5, 21)
    values[generator.choice([1, 2, 6, 7, 11, 12, 16], 2, False)] = np.nan
    fit = fit_cells(
        values[None], weights[None], Design.of_basis(basis).adjusted_for(np.eye(3)[DONORS]), True
    )
    seen = np.isfinite(values)
    matrix = (np.c_[basis, np.array([[1, 0], [0, 1], [-1, -1]])[DONORS]] * weights[:, None] ** 0.5)[
        seen
    ]
    inverse = np.linalg.inv(matrix.T @ matrix)
    coefficients = inverse @ matrix.T @ (values * weights**0.5)[seen]
    np.testing.assert_allclose(fit.leverages[0, seen], np.diag(matrix @ inverse @ matrix.T))
    # The curve between its knots, against the cells.
    gaps = basis[[2, 6, 11]] - basis[[15, 17, 19]]
    contrast = Contrast(np.arange(3), gaps, np.ones(3, bool), starts_at_zero=True)
    estimates = CellMeans(fit.means, fit.cell_weights**-0.5, fit.loadings, fit.df)
    change, error, p_value = (each[0] for each in departure_from_zero(estimates, contrast))
    expected, covariance = gaps @ coefficients[:7], gaps @ inverse[:7, :7] @ gaps.T
    np.testing.assert_allclose(change, expected, atol=1e-9)
    np.testing.assert_allclose(error**2, np.diag(covariance))
    np.testing.assert_allclose(p_value, 2 * stats.t.sf(abs(expected) / error, 10))
    wald = expected @ np.linalg.solve(covariance, expected)
    span, p_value = (each[0] for each in departure_from_level(estimates, contrast))
    assert p_value == pytest.approx(stats.f.sf(wald / 3, 3, 10))
    assert span == pytest.approx(np.ptp([0, *expected]))


@pytest.mark.parametrize("has_gaps", [False, True])
def test_many_donors_have_the_estimates_and_errors_of_least_squares(has_gaps):
    generator = np.random.default_rng(0)
    cells, donors = np.tile(np.arange(4), 30), np.repeat(np.arange(30), 4)
    values, weights = generator.normal(size=(700, 120)), np.ones((700, 120))
    if has_gaps:
        values[generator.random(values.shape) < 0.03] = np.nan
        weights = generator.uniform(0.2, 5, values.shape)
        values[-1, donors == 7] = np.nan  # which leaves this gene's matrix singular
    design = Design.of_basis(np.eye(4)[cells]).adjusted_for(np.eye(30)[donors])
    fit, change = fit_cells(values, weights, design), np.array([-1, 0, 1, 0])
    for gene in (0, 350, 699):
        seen = np.isfinite(values[gene])
        root = weights[gene, seen] ** 0.5
        matrix = np.c_[np.eye(4)[cells], np.eye(30)[donors]][seen] * root[:, None]
        solution = change @ np.linalg.pinv(matrix, 1e-10)[:4]
        assert change @ fit.means[gene] == pytest.approx(solution @ (values[gene, seen] * root))
        variance = change**2 @ (1 / fit.cell_weights[gene])
        variance += ((change @ fit.loadings[gene]) ** 2).sum()
        assert variance == pytest.approx(solution @ solution)
        assert fit.df[gene] == seen.sum() - np.linalg.matrix_rank(matrix)


def test_animals_nested_in_a_genotype_leave_its_level_alone():
    cells, animals = np.repeat(np.arange(6), 2), np.array([0, 1] * 3 + [2, 3] * 3)
    values = np.array([0, 1, 2, 5, 6, 7.0])[cells] + np.array([1, -1, 3, -3])[animals]
    fit = fit_cells(
        values[None], np.ones((1, 12)), Design.of_cells(cells).adjusted_for(np.eye(4)[animals])
    )
    np.testing.assert_allclose(fit.means[0], [0, 1, 2, 5, 6, 7], atol=1e-9)
    assert fit.df[0] == 4


def test_moderation_recovers_the_prior():
    generator, df = np.random.default_rng(0), np.full(20_000, 4)
    true = 0.3 * 8 / generator.chisquare(8, len(df))
    observed = true * generator.chisquare(df) / df
    pooled, total = moderated(observed, df, None)
    assert total[0] - 4 == pytest.approx(8, rel=0.1)
    np.testing.assert_allclose(pooled, (8 * 0.3 + 4 * observed) / 12, rtol=0.1)


def test_the_trend_follows_a_curve_and_not_its_outliers():
    x = np.linspace(0, 10, 2000)
    y = (
        np.exp(-x / 4)
        + np.random.default_rng(0).normal(0, 0.05, len(x))
        + (np.arange(2000) % 25 == 0) * 5
    )
    np.testing.assert_allclose(trend(x, y, robust_rounds=3)(x), np.exp(-x / 4), atol=0.06)


def test_q_values_are_scipys_and_skip_what_was_not_tested():
    p_values = np.random.default_rng(0).random(200) ** 3
    ours = q_values(np.r_[np.nan, p_values])
    np.testing.assert_allclose(ours[1:], stats.false_discovery_control(p_values))
    assert np.isnan(ours[0])


def test_a_genes_best_p_value_is_corrected_for_the_conditions_that_tested_it():
    p_values = np.array([[0.01, 0.02, 0.6], [0.5, np.nan, 0.7], [0.3, 0.04, 0.9]])
    assert bonferroni_p_values(p_values) == pytest.approx([0.03, 0.04, 1])


@pytest.mark.parametrize("kind", ["counts", "intensity"])
def test_p_values_of_noise_are_uniform_with_donors_and_gaps(kind):
    generator = np.random.default_rng(0)
    levels = generator.normal(8, 1.5, (4000, 1)) + generator.normal(0, 1, (4000, 3))[:, DONORS]
    values, sizes = levels + generator.normal(0, 0.25, levels.shape), None
    if kind == "counts":
        counts = generator.poisson(2**values * generator.uniform(0.5, 2, 21))
        values = log_counts(counts, sizes := size_factors(counts))
    values[generator.random(values.shape) < 0.1] = np.nan
    estimates = estimate_means(values, DESIGN, sizes, with_trend=sizes is None)[0]
    p_values = departure_from_level(estimates, FIRST)[1]
    assert np.mean(p_values < 0.05) == pytest.approx(0.05, abs=0.012)
    assert np.mean(p_values < 0.5) == pytest.approx(0.5, abs=0.03)
    assert (q_values(p_values) < 0.05).sum() <= 1


def test_a_steady_log_ratio_is_a_change_from_the_implied_origin():
    values = 2 + np.random.default_rng(0).normal(0, 0.1, (50, 21))
    estimates = estimate_means(values, DESIGN)[0]
    change, p_value = departure_from_level(estimates, replace(FIRST, starts_at_zero=True))
    assert (p_value < 1e-6).all() and (change > 1.9).all()


def test_size_factors_follow_depth_not_a_few_large_genes():
    counts = np.outer(np.arange(10, 110), [1, 2, 4]).astype(float)
    counts[:5, 0] *= 1000
    assert size_factors(counts) == pytest.approx([0.5, 1, 2])


@pytest.mark.parametrize(("mean", "dropped"), [(0.2, 0), (200, 0.6)])
def test_sparse_counts_are_normalised(mean, dropped):
    generator, depths = np.random.default_rng(0), np.tile([0.5, 1, 2], 8)
    counts = generator.poisson(generator.gamma(4, mean / 4, (5000, 1)) * depths)
    counts[generator.random(counts.shape) < dropped] = 0
    assert size_factors(counts) == pytest.approx(depths, rel=0.12)


def test_a_gene_needs_reads_in_as_many_samples_as_the_smallest_cell_has():
    counts = np.array([[10, 10, 0, 0], [500, 9, 9, 9], [np.nan, 12, 11, 0]])
    assert has_enough_reads(counts, 2, 10).tolist() == [True, False, True]
    assert has_enough_reads(np.array([[14, 0, 0], [14, 1, 0]]), 1, 10).tolist() == [False, True]


@pytest.mark.parametrize("oddity", ["none", "gaps", "a reference time"])
def test_noise_has_no_common_pattern(oddity):
    passed = 0
    for seed in range(30):
        values = np.random.default_rng(seed).normal(size=(200, 6))
        if oddity == "gaps":
            values[::2, 2] = values[::3, 3] = np.nan
        elif oddity == "a reference time":
            values[:, 0] = 0
        passed += pattern_p_value(values, seed) <= 0.01
    assert passed <= 2


def test_a_weak_common_pattern_is_found():
    generator = np.random.default_rng(0)
    values = generator.normal(size=(500, 6)) + generator.normal(0, 0.3, (500, 1)) * np.arange(6)
    assert pattern_p_value(values, 0) == 0.01


def test_gaps_do_not_leave_size_factors_to_a_handful_of_complete_genes():
    generator, depths = np.random.default_rng(0), np.tile([0.5, 1, 2], 16)
    counts = generator.poisson(generator.gamma(20, 15, (4000, 48)) * depths).astype(float)
    counts[generator.random(counts.shape) < 0.1] = np.nan
    assert size_factors(counts) == pytest.approx(depths, rel=0.03)
