"""Shows on standard error how far long work is. Short work stays silent."""

import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from time import monotonic
from typing import Any

from citygate.commands.output import tell
from common.progress import Step, watching

_TICK_SECONDS = 0.2


class _Bar:
    """One line on a terminal, which is rewritten, and wiped at the end."""

    silent_seconds = 1

    def __init__(self) -> None:
        self._bar: Any = None

    def show(self, text: str, percent: int | None, seconds: float) -> None:
        from tqdm import tqdm  # short work does not pay for this import

        if self._bar is None:
            self._bar = tqdm(total=100, bar_format="{desc}", file=sys.stderr, leave=False, dynamic_ncols=True)
        share = "" if percent is None else " {n}% |{bar:20}|"
        self._bar.bar_format, self._bar.n = f"{{desc}}{share} {tqdm.format_interval(seconds)}", percent or 0
        self._bar.set_description_str(text)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()


class _Lines:
    """A plain line now and then, for a log."""

    silent_seconds = 10

    def __init__(self) -> None:
        self._last = 0.0

    def show(self, text: str, percent: int | None, seconds: float) -> None:
        if seconds >= self._last + self.silent_seconds:
            self._last = seconds
            tell(text if percent is None else f"{text}, {percent}%")

    def close(self) -> None:
        pass


@contextmanager
def showing_progress(name: object, first: Step = Step.READING) -> Iterator[None]:
    """Show the progress of the block, which must not print anything itself."""
    display: _Bar | _Lines = _Bar() if sys.stderr.isatty() else _Lines()
    began = monotonic()

    def show(step: Step, percent: int | None) -> None:
        if (seconds := monotonic() - began) >= display.silent_seconds:
            with suppress(OSError):  # the work goes on if nobody reads along any more
                display.show(f"{name}: {step}", percent, seconds)

    with closing(display), watching(show, _TICK_SECONDS, first):
        yield
