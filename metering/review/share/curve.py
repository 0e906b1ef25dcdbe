"""The usual ratio of two lines as a curve of their flow, and how far each day lies from it.

Ratios are given as 100 × their logarithm, so a difference is close to a percentage.
"""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]

LEARNING_DAYS = 30
# The baseline then stays as it is, so that a slow drift adds up against it.
BASELINE_DAYS = 365
_FITTED_AT = np.array([*range(LEARNING_DAYS, 120, 6), *range(120, 210, 15), *range(210, 360, 30), BASELINE_DAYS])
# A day is judged by a curve that is this much older, so that a change shows before it is learnt.
_LAG = 14
# The likely size of each power of the flow. It keeps a curve tame, and unsure, at flows that it has not seen.
_PRIOR = np.diag(1 / np.array([1000, 3, 0.5, 0.15]) ** 2)
_USUAL_NOISE, _LEAST_NOISE = 0.3, 0.02
_OUTLIER = 4
_MEDIAN_TO_SPREAD = 1.4826
_MOST_PERSISTENCE = 0.9


@dataclass(frozen=True, slots=True)
class Expectation:
    """For each day: the ratio that earlier days predict, and how sure that is."""

    ratio: Floats
    noise: Floats  # the standard deviation of one day
    slow_noise: Floats  # that, raised for days that resemble the day before: it is what a mean of days is subject to
    doubt: Floats  # the standard error of `ratio`


def powers_of(flows: Floats) -> Floats:
    logarithms = np.log(flows)
    return np.vander(logarithms - logarithms[:LEARNING_DAYS].mean(), len(_PRIOR), increasing=True)


def expect(ratios: Floats, powers: Floats) -> Expectation:
    """Fit the baseline at each of its lengths at once, and give every day the curve that was known before it."""
    lengths = _FITTED_AT[: np.searchsorted(_FITTED_AT, len(ratios), "right")]
    y, x = ratios[: lengths[-1]], powers[: lengths[-1]]
    products = _products(powers)
    within = np.arange(len(y)) < lengths[:, None]
    kept, noise = within, np.full(len(lengths), _USUAL_NOISE)
    for last in (False, False, True):
        weights = kept.astype(float)
        normal = (weights @ products[: len(y)]).reshape(-1, *_PRIOR.shape)
        inverse = np.linalg.inv(normal + _PRIOR * noise[:, None, None] ** 2)
        curves = (inverse @ ((weights * y) @ x)[:, :, None])[:, :, 0]
        off = y - curves @ x.T
        if not last:
            middle = np.sort(np.where(within, abs(off), np.inf))[np.arange(len(lengths)), lengths // 2]
            noise = np.maximum(_MEDIAN_TO_SPREAD * middle, _LEAST_NOISE)
            kept = within & (abs(off) <= _OUTLIER * noise[:, None])

    off, count = off * kept, kept.sum(axis=1)
    squares = np.maximum((off * off).sum(axis=1), count * _LEAST_NOISE**2)
    noise = np.sqrt(squares / (count - len(_PRIOR)))
    # A short baseline understates how much a day resembles the one before.
    persistence = np.clip((off[:, 1:] * off[:, :-1]).sum(axis=1) / squares + 8 / count, 0, _MOST_PERSISTENCE)
    slow_noise = noise * np.sqrt((1 + persistence) / (1 - persistence))

    days = np.arange(len(ratios))
    fit = np.maximum(np.searchsorted(lengths, days - _LAG, "right") - 1, 0)
    leverage = np.einsum("ij,ij->i", products, inverse.reshape(len(lengths), -1)[fit])
    return Expectation(
        np.einsum("ij,ij->i", powers, curves[fit]), noise[fit], slow_noise[fit], slow_noise[fit] * np.sqrt(leverage)
    )


def restraint(noise: float) -> Floats:
    """Return rows to add to a fit, which keep the curve tame as in `expect`."""
    rows: Floats = np.sqrt(_PRIOR) * noise
    return rows


def _products(powers: Floats) -> Floats:
    products: Floats = np.einsum("ij,ik->ijk", powers, powers).reshape(len(powers), -1)
    return products


def without_outliers(off: Floats, noise: Floats) -> Floats:
    """Replace a day or two that stand apart from their neighbours. A lasting step stays as sharp as it is."""
    middle = np.sort(sliding_window_view(np.concatenate([off[:2], off, off[-2:]]), 5))[:, 2]
    return np.where(abs(off - middle) > _OUTLIER * noise, middle, off)
