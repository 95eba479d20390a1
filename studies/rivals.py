"""Other single-change estimators, for the studies alone. Each returns its best split from 2 to n - 2."""

from functools import lru_cache

import numpy as np

from harness import Array


def squared_distances(x: Array) -> Array:
    gram = x @ x.T
    return np.asarray(np.maximum(np.diag(gram)[:, None] + np.diag(gram) - 2 * gram, 0))


def gaussian_kernel(squared: Array) -> Array:
    """With the median bandwidth."""
    return np.asarray(np.exp(-squared / np.median(squared[np.triu_indices(len(squared), 1)])))


def _sides(n: int) -> tuple[Array, Array]:
    """For each split, the weights of a mean over the rows before it, and over those after."""
    before = np.arange(n) < np.arange(2, n - 1)[:, None]
    return before / before.sum(1, keepdims=True), ~before / (~before).sum(1, keepdims=True)


def _squared_mmd(kernel: Array) -> Array:
    contrast = np.subtract(*_sides(len(kernel)))
    return np.asarray(((contrast @ kernel) * contrast).sum(1))


def mmd_scan(kernel: Array) -> int:
    """The V-statistic scan of the paper's comparisons. Minus the distance, as a kernel, gives the energy distance."""
    return 2 + int(_squared_mmd(kernel).argmax())


def kernel_segmentation(kernel: Array) -> int:
    """The least kernel variance within segments, which is the largest t (n - t) MMD^2."""
    splits = np.arange(2, len(kernel) - 1)
    return 2 + int((splits * (len(kernel) - splits) * _squared_mmd(kernel)).argmax())


def divisive_scan(squared: Array) -> int:
    """The unbiased energy distance times t (n - t), as E-Divisive weights it, with segments of two rows allowed."""
    n, distances = len(squared), np.sqrt(squared)
    splits, (before, after) = np.arange(2, n - 1), _sides(n)
    energy = (2 * (before @ distances * after).sum(1) - (before @ distances * before).sum(1) * splits / (splits - 1)
              - (after @ distances * after).sum(1) * (n - splits) / (n - splits - 1))
    return 2 + int((splits * (n - splits) * energy).argmax())


@lru_cache(maxsize=1)
def _directions(d: int) -> Array:
    directions = np.random.default_rng(d).standard_normal((d, 100))
    return np.asarray(directions / np.linalg.norm(directions, axis=0))


def sliced_wasserstein_scan(x: Array) -> int:
    """W1 between the two sides, averaged over 100 directions."""
    projected = x @ _directions(x.shape[1])
    order = projected.argsort(0)
    gaps = np.diff(np.take_along_axis(projected, order, 0), axis=0)
    cdf_difference = np.subtract(*_sides(len(x)))[:, order].cumsum(1)[:, :-1]
    return 2 + int((np.abs(cdf_difference) * gaps).sum((1, 2)).argmax())
