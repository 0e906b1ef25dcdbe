"""Merges new volumes into the stored ones. A file replaces every access point and day that it has a row for."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

import numpy as np

from formats.toe.months import days_of
from formats.toe.volumes import Key, Series


@dataclass(frozen=True, slots=True)
class Merge:
    """The result of a merge. `changed` holds each series that now differs, without its zeros, so it may be empty."""

    changed: dict[Key, Series]
    added: int
    corrected: int
    removed: int


def merge(stored: Iterable[Series], given: list[Series], month: date) -> Merge:
    day_of = days_of(month)
    named: defaultdict[str, set[int]] = defaultdict(set)
    for each in given:
        named[each.key.access_point].update(np.flatnonzero(np.bincount(day_of[each.positions])).tolist())
    old = {each.key: each for each in stored if each.key.access_point in named}
    new = {each.key: each for each in given}

    changed, added, corrected, removed = {}, 0, 0, 0
    for key in old | new:
        before = np.zeros(len(day_of), np.int64)
        if key in old:
            before[old[key].positions] = old[key].powers
        after = np.where(np.isin(day_of, list(named[key.access_point])), 0, before)
        if key in new:
            after[new[key].positions] = new[key].powers
        if (differs := before != after).any():
            positions = np.flatnonzero(after)
            changed[key] = Series(key, positions, after[positions])
            added += int((differs & (before == 0)).sum())
            removed += int((differs & (after == 0)).sum())
            corrected += int((differs & (before != 0) & (after != 0)).sum())
    return Merge(changed, added, corrected, removed)
