"""Writes Infeed-GCV."""

from collections.abc import Iterable

from formats.mia.messages import Header, LineDay, write_message

__all__ = ["LineDay", "write_infeed"]


def write_infeed(header: Header, rows: Iterable[LineDay]) -> bytes:
    return write_message("INFEED-GCV", header, rows)
