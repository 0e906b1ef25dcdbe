"""Zip archives and the XML inside them, read within the limits."""

import io
import zipfile
from collections.abc import Callable
from xml.parsers import expat

from common.faults import Refused
from common.messages import say
from formats.tables import limits

# Far beyond what a spreadsheet program writes, and low enough to keep a damaged file from filling the memory.
_DEPTH = 200
_ELEMENTS = 500_000


def unzip(file: str, data: bytes, budget: limits.Budget) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = [member for member in archive.infolist() if not member.is_dir()]
        if len(members) > limits.PACKED_FILES:
            raise Refused.because(say("It holds more than {limit} files.", limit=limits.PACKED_FILES), file=file)
        if any(member.flag_bits & 1 for member in members):
            raise Refused.because(say("The file is protected by a password. Save it without one."), file=file)
        if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
            raise Refused.because(say("It is packed by an unusual method. Make an ordinary .zip."), file=file)
        budget.spend_bytes(sum(member.file_size for member in members))
        unpacked = {}
        for member in members:
            with archive.open(member) as stream:
                # A bounded read: an archive may state a smaller size than it unpacks to.
                unpacked[member.filename.replace("\\", "/")] = stream.read(member.file_size + 1)
        return unpacked


def walk_xml(
    xml: bytes,
    start: Callable[[str, dict[str, str]], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    """Stream through a document, giving tags without their prefix. A document type, and so any entity, is refused."""

    def refuse(*_declaration: object) -> None:
        raise expat.ExpatError("document type declaration")

    depth = 0

    def opened(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        if depth > _DEPTH:
            raise expat.ExpatError("nested too deeply")
        start(tag.rpartition(":")[2], attributes)

    def closed(tag: str) -> None:
        nonlocal depth
        depth -= 1
        if end:
            end(tag.rpartition(":")[2])

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = refuse
    parser.StartElementHandler, parser.EndElementHandler = opened, closed
    parser.CharacterDataHandler = text
    parser.Parse(xml, True)


def elements(xml: bytes) -> list[tuple[str, dict[str, str]]]:
    if xml.count(b"<") > 2 * _ELEMENTS:
        raise expat.ExpatError("too many elements")
    found: list[tuple[str, dict[str, str]]] = []
    walk_xml(xml, lambda tag, attributes: found.append((tag, attributes)))
    return found
