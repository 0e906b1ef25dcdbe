"""Our own schema for the four files. C8-05 names their elements, and gives none."""

from functools import cache
from importlib.resources import files

from lxml import etree

NAME = "citygate-toe-02.xsd"


@cache
def text() -> bytes:
    return files(__package__).joinpath(NAME).read_bytes()


def validator() -> etree.XMLSchema:
    """Make a new validator. Each keeps its last errors, so threads cannot share one."""
    return etree.XMLSchema(etree.fromstring(text()))


class _NoTree:
    def close(self) -> None:
        return None


def require_valid(parts: list[bytes]) -> None:
    """Check a file that we wrote against the schema. It builds no tree, which would take ten times the file's size."""
    parser = etree.XMLParser(schema=validator(), target=_NoTree())  # type: ignore[call-overload]
    for part in parts:
        parser.feed(part)
    parser.close()
    if parser.feed_error_log:
        raise RuntimeError(f"A file does not fit the schema: {parser.feed_error_log[0].message}")
