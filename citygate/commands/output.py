"""Results go to standard output or a file; messages go to standard error."""

import json
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from common.faults import Fault, Refused, by_cause
from common.files import atomic_write
from common.messages import PLAIN, Translator, say

_FEW_ERRORS = 20


def tell(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def print_faults(faults: Sequence[Fault], words: Translator = PLAIN) -> None:
    """List the faults. Many errors are summed up by cause at the end, which is what stays on the screen."""
    for fault in faults:
        tell(": ".join(part for part in (fault.level, fault.place.describe(words), words(fault.message)) if part))
    errors = [fault for fault in faults if fault.level == "error"]
    if len(errors) > _FEW_ERRORS and len(causes := by_cause(errors)) < len(errors):
        tell(f"{len(errors)} errors, by cause:")
        for first, *others in causes[:_FEW_ERRORS]:
            tell(f"  {len(others) + 1} × as at {first.place.describe(words)}: {words(first.message)}")


def changes_in_words(changes: dict[str, list[Any]]) -> str:
    return "; ".join(f"{name} {_format_value(old)} → {_format_value(new)}" for name, (old, new) in changes.items())


def _format_value(value: object) -> str:
    return "(empty)" if value is None else ("yes" if value else "no") if isinstance(value, bool) else str(value)


def as_json(document: Any) -> bytes:
    return json.dumps(document, ensure_ascii=False).encode() + b"\n"


def write(data: bytes | Iterable[bytes], path: Path | None = None) -> None:
    """Write to standard output, or replace a file atomically."""
    parts = [data] if isinstance(data, bytes) else data
    if path is None:
        sys.stdout.buffer.writelines(parts)
        return
    with writing(path):
        if path.exists() and not path.is_file():
            with path.open("wb") as stream:  # a pipe or a device cannot be replaced
                stream.writelines(parts)
            return
        with atomic_write(path.resolve()) as file:
            file.writelines(parts)


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn an error in writing `path` into a refusal."""
    try:
        yield
    except OSError as error:
        message = say("The file cannot be written: {cause}.", cause=error.strerror or str(error))
        raise Refused.because(message, file=str(path)) from None
