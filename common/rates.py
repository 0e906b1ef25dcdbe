"""Counts requests in this process's memory, so that a limit costs no query and holds while Redis is down."""

import math
import threading
import time
from collections import Counter
from collections.abc import Hashable


class RateLimit:
    """Allows `most` requests per key in each window of `seconds`. All counts are forgotten when a window ends."""

    def __init__(self, most: int, seconds: int) -> None:
        self.most, self.seconds = most, seconds
        self._lock, self._counts, self._start = threading.Lock(), Counter[Hashable](), time.time()

    def wait(self, key: Hashable) -> int:
        """Return the seconds until this key may try again, or 0 if it may now."""
        with self._lock:
            passed = self._advance_window()
            return math.ceil(self.seconds - passed) if self._counts[key] >= self.most else 0

    def count(self, key: Hashable) -> None:
        with self._lock:
            self._advance_window()
            self._counts[key] += 1

    def _advance_window(self) -> float:
        if not 0 <= time.time() - self._start < self.seconds or not self._counts:
            self._counts, self._start = Counter(), time.time()
        return time.time() - self._start
