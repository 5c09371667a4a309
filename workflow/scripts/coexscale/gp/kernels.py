"""The compiled search for the evidence: the likelihood's maximum over (ℓ, a, σ).

With z = sums/√counts, B = √counts·R(ℓ)·√counts and ρ = a/σ², N values have

    log p = −(zᵀ(ρB + I)⁻¹z + scatter)/2σ² − ½ log|ρB + I| − (N/2) log 2πσ²

σ has a closed form. B is made tridiagonal once per ℓ, so that each ρ costs only O(T).
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from coexscale.compiled.kernels import bare_helper, kernel

_GOLDEN = 0.3819660112501051
_TOLERANCE = 1e-3  # in log ℓ and log ρ; the likelihood is then right to about 1e-5
_RIVAL_NATS = 1.5  # a grid peak this close to the best one is climbed too
_LENGTH_STEP, _RATIO_STEP = 0.35, 1.7


def _line_search(objective: Callable[..., Any]) -> Callable[..., tuple[float, float]]:
    """Build a search that scans a grid and climbs its promising peaks by Brent's method.

    The `objective` returns its value first. So does the search, followed by the best place.
    """

    @bare_helper
    def climb(
        problem: Any, low: float, f_low: float, x: float, f_x: float, high: float, f_high: float
    ) -> tuple[float, float]:
        second, f_second, third, f_third = low, f_low, high, f_high
        if f_third > f_second:
            second, f_second, third, f_third = high, f_high, low, f_low
        step = earlier_step = high - low
        while max(x - low, high - x) > 2 * _TOLERANCE:
            near, far = (x - second) * (f_x - f_third), (x - third) * (f_x - f_second)
            vertex = ((x - third) * far - (x - second) * near) / (2 * (near - far))
            wider = low - x if x - low > high - x else high - x
            if abs(vertex) < abs(earlier_step) / 2 and low < x + vertex < high:
                earlier_step, step = step, vertex
            else:
                earlier_step, step = wider, _GOLDEN * wider
            if abs(step) < _TOLERANCE or min(x + step - low, high - x - step) < _TOLERANCE / 2:
                step = math.copysign(_TOLERANCE, wider)
            trial = x + step
            f_trial = objective(problem, trial)[0]
            if f_trial > f_x:
                low, high = (x, high) if trial > x else (low, x)
                third, f_third, second, f_second = second, f_second, x, f_x
                x, f_x = trial, f_trial
            else:
                low, high = (low, trial) if trial > x else (trial, high)
                if f_trial > f_second:
                    third, f_third, second, f_second = second, f_second, trial, f_trial
                elif f_trial > f_third:
                    third, f_third = trial, f_trial
        return x, f_x

    @bare_helper
    def search(problem: Any, low: float, high: float, scan: np.ndarray) -> tuple[float, float]:
        last = len(scan) - 1
        step = (high - low) / last
        best, f_best = low, -np.inf
        for k in range(last + 1):
            scan[k] = objective(problem, low + k * step)[0]
            if scan[k] > f_best:
                best, f_best = low + k * step, scan[k]
        if step < 2 * _TOLERANCE:
            return f_best, best
        for k in range(last + 1):
            before, after = max(k - 1, 0), min(k + 1, last)
            x, f_x = low + k * step, scan[k]
            is_peak = f_x >= max(scan[before], scan[after])
            is_level = f_x < min(scan[before], scan[after]) + 1e-9
            if not is_peak or is_level or f_x < f_best - _RIVAL_NATS:
                continue
            if k == 0 or k == last:
                x += _TOLERANCE if k == 0 else -_TOLERANCE
                f_x = objective(problem, x)[0]
                if f_x <= scan[k]:
                    continue
            x, f_x = climb(
                problem, low + before * step, scan[before], x, f_x, low + after * step, scan[after]
            )
            if f_x > f_best:
                best, f_best = x, f_x
        return f_best, best

    return search


@bare_helper
def _tridiagonalise(matrix: np.ndarray, work: np.ndarray) -> None:
    """Householder reflections whose first axis is z, given in work[0].

    Leaves the diagonal in work[2], and |z|² then the squared off-diagonal in work[3].
    """
    size = len(matrix)
    axis, image = work[0], work[1]
    for k in range(size):
        norm = 0.0
        for i in range(k, size):
            norm += axis[i] * axis[i]
        work[3, k] = norm
        if k < size - 1 and norm > 1e-100:
            shift = math.copysign(math.sqrt(norm), axis[k])
            scale = 1 / (norm + shift * axis[k])
            axis[k] += shift
            along = 0.0
            for i in range(k, size):
                total = 0.0
                for j in range(k, size):
                    total += matrix[i, np.uint64(j)] * axis[np.uint64(j)]
                image[i] = total * scale
                along += image[i] * axis[i]
            for i in range(k, size):
                image[i] -= 0.5 * scale * along * axis[i]
            for i in range(k, size):
                axis_i, image_i = axis[i], image[i]
                for j in range(k, size):
                    column = np.uint64(j)
                    matrix[i, column] -= axis_i * image[column] + image_i * axis[column]
        work[2, k] = matrix[k, k]
        for i in range(k + 1, size):
            axis[i] = matrix[k, i]


@bare_helper
def _fit_noise(problem: Any, log_ratio: float) -> tuple[float, float]:
    """The likelihood at one ρ, and the σ² inside the bounds that gives it."""
    work, count, scatter, bounds = problem
    ratio = math.exp(log_ratio)
    # Leading minors from the last row up; rescaled now and then so that they cannot overflow.
    minor, inner, coupling, log_scale = 1.0, 0.0, 0.0, 0.0
    for k in range(work.shape[1] - 1, -1, -1):
        minor, inner = (1 + ratio * work[2, k]) * minor - coupling * inner, minor
        coupling = ratio * ratio * work[3, k]
        if minor > 1e150:
            minor, inner, log_scale = 1.0, inner / minor, log_scale + math.log(minor)
    misfit = work[3, 0] * inner / minor + scatter
    variance = min(max(misfit / count, bounds[6], bounds[4] / ratio), bounds[7], bounds[5] / ratio)
    log_volume = math.log(minor) + log_scale + count * math.log(2 * math.pi * variance)
    return -0.5 * (misfit / variance + log_volume), variance


_best_ratio = _line_search(_fit_noise)


@bare_helper
def _fit_ratio(problem: Any, log_length: float) -> tuple[float, float]:
    times, roots, scaled, matrix, ratio_scan, inner_problem = problem
    work, _, _, bounds = inner_problem
    rate = -0.5 * math.exp(-2 * log_length)
    for i in range(len(times)):
        work[0, i] = scaled[i]
        matrix[i, i] = roots[i] * roots[i]
        for j in range(i):
            exponent = rate * (times[i] - times[j]) ** 2
            entry = roots[i] * roots[j] * math.exp(exponent) if exponent > -40 else 0.0
            matrix[i, j] = matrix[j, i] = entry
    _tridiagonalise(matrix, work)
    return _best_ratio(inner_problem, bounds[2], bounds[3], ratio_scan)


_best_length = _line_search(_fit_ratio)


@kernel
def maximise_likelihood(
    times: np.ndarray,
    counts: np.ndarray,
    means: np.ndarray,
    scatter: np.ndarray,
    bounds: np.ndarray,
) -> np.ndarray:
    """Rows of (evidence, ℓ, a, σ). `bounds` bounds log ℓ, log ρ, a and σ², in that order."""
    size = len(times)
    fits = np.empty((len(counts), 4))
    matrix, work = np.empty((size, size)), np.empty((4, size))
    roots, scaled = np.empty(size), np.empty(size)
    length_scan = np.empty(int((bounds[1] - bounds[0]) / _LENGTH_STEP) + 2)
    ratio_scan = np.empty(int((bounds[3] - bounds[2]) / _RATIO_STEP) + 2)
    for row in range(len(counts)):
        count = 0.0
        for k in range(size):
            count += counts[row, k]
            roots[k] = math.sqrt(counts[row, k])
            scaled[k] = roots[k] * means[row, k]
        inner_problem = (work, count, scatter[row], bounds)
        problem = (times, roots, scaled, matrix, ratio_scan, inner_problem)
        _, log_length = _best_length(problem, bounds[0], bounds[1], length_scan)
        _, log_ratio = _fit_ratio(problem, log_length)
        fits[row, 0], variance = _fit_noise(inner_problem, log_ratio)
        fits[row, 1] = math.exp(log_length)
        fits[row, 2] = math.exp(log_ratio) * variance
        fits[row, 3] = math.sqrt(variance)
    return fits
