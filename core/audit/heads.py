"""Keeps the last seal of the audit trail, as `SEQUENCE:SEAL`, in a file.

A hash chain cannot show that its own end was cut off, so this head is kept outside the database.
"""

import logging
import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from django.conf import settings
from filelock import FileLock

from core.audit.models import AuditEntry
from core.scope import unscoped

HEAD = re.compile(r"([0-9]{1,18}):([0-9a-f]{64})")

_log = logging.getLogger(__name__)


def current_head() -> str:
    """Return the head of the stored trail, or "" if nothing is sealed."""
    with unscoped():
        last = AuditEntry.objects.exclude(sequence=None).order_by("-sequence").values_list("sequence", "seal").first()
    return f"{last[0]}:{last[1]}" if last else ""


def note_head() -> None:
    """Write the head to the file. Call this after the commit, so that the file is never ahead of the database.

    A head that the trail has lost stays in the file. Otherwise the next entry would cover up the loss.
    """
    try:
        with FileLock(head_file().with_suffix(".lock")):
            noted = noted_heads()
            heads = [head for head in noted if not _is_held(head)] + current_head().split()
            if heads != noted:
                _write(heads)
    except OSError as error:
        _log.warning("The head of the audit trail was not noted: %s", error)


def start_from(heads: list[str]) -> list[str]:
    """Replace the file's heads with those of a restored backup. Return the old ones that the trail lacks."""
    with FileLock(head_file().with_suffix(".lock")):
        lost = [head for head in noted_heads() if head not in heads and not _is_held(head)]
        _write(heads)
    return lost


def lost_heads(given: Iterable[str] = ()) -> Iterator[str]:
    for source, heads in ((f"is noted in {head_file()}", noted_heads()), ("you gave", given)):
        for head in heads:
            if not _is_held(head):
                yield (
                    f"The audit trail no longer holds the head that {source}: {head}. "
                    "Entries were removed or rewritten, or an older database was put back."
                )


def head_file() -> Path:
    return Path(settings.HOME, "audit-head")


def noted_heads() -> list[str]:
    try:
        return head_file().read_text("ascii", errors="replace").split()
    except FileNotFoundError:
        return []


def _is_held(head: str) -> bool:
    if not (parts := HEAD.fullmatch(head)):
        return False
    with unscoped():
        return AuditEntry.objects.filter(sequence=int(parts[1]), seal=parts[2]).exists()


def _write(heads: list[str]) -> None:
    draft = head_file().with_suffix(".new")
    with draft.open("w", encoding="ascii", errors="replace") as file:
        file.writelines(f"{head}\n" for head in heads)
        file.flush()
        os.fsync(file.fileno())
    draft.replace(head_file())
