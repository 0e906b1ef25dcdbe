"""The parts of an .xlsx that tell how a cell is shown."""

import re
from dataclasses import dataclass

from formats.tables.archives import elements, walk_xml
from formats.tables.number_formats import changes_meaning
from formats.tables.sheet import Run

_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%", "17": "mmm-yy"}
_SECTIONS = ("numFmts", "fonts", "cellStyleXfs", "cellXfs", "dxfs")
_STRIKE = re.compile(rb"""[<:]strike\b(?!\s+val=["'](?:0|false))""")
_ESCAPED = re.compile(r"_x([0-9A-F]{4})_")


@dataclass(frozen=True, slots=True)
class Styles:
    """By the index that cells use: the number formats that change a value's meaning, and the struck fonts.

    `struck_if` has the conditional formats that strike a cell through.
    """

    formats: dict[str, str]
    struck: set[str]
    struck_if: set[str]

    def are_used_in(self, xml: bytes) -> bool:
        if not (telling := {*self.formats, *self.struck}):
            return False
        return "0" in telling or b" s='" in xml or bool(re.search(b' s="(?:%b)"' % "|".join(telling).encode(), xml))

    def may_strike(self, xml: bytes) -> bool:
        return bool(self.struck_if) and any(b'dxfId="%b"' % index.encode() in xml for index in self.struck_if)


def read_styles(xml: bytes) -> Styles:
    codes, section = dict(_BUILT_IN_FORMATS), ""
    fonts: list[bool] = []
    conditional: list[bool] = []
    used: list[dict[str, str]] = []
    for tag, attributes in elements(xml):
        if tag in _SECTIONS or tag == "extLst":
            section = tag
        elif (section, tag) == ("numFmts", "numFmt"):
            codes[attributes["numFmtId"]] = attributes["formatCode"]
        elif (section, tag) in (("fonts", "font"), ("dxfs", "dxf")):
            (fonts if tag == "font" else conditional).append(False)
        elif tag == "strike" and section in ("fonts", "dxfs"):
            (fonts if section == "fonts" else conditional)[-1] = is_on(attributes.get("val", "1"))
        elif (section, tag) == ("cellXfs", "xf"):
            used.append(attributes)
    struck_fonts = {str(index) for index, is_struck in enumerate(fonts) if is_struck}
    formats = {str(index): codes.get(each.get("numFmtId", ""), "") for index, each in enumerate(used)}
    return Styles(
        {index: code for index, code in formats.items() if changes_meaning(code)},
        {str(index) for index, each in enumerate(used) if each.get("fontId") in struck_fonts},
        {str(index) for index, is_struck in enumerate(conditional) if is_struck},
    )


def is_on(value: str | None) -> bool:
    return value in ("1", "true")


def has_strike(xml: bytes) -> bool:
    return b"strike" in xml and _STRIKE.search(xml) is not None


class RichText:
    """Gathers the runs of one text from the tags inside it. A run without a font of its own has that of its cell."""

    def __init__(self) -> None:
        self.runs: list[Run] = []
        self._in_run = self._in_text = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "r":
            self._in_run = True
            self.runs.append(Run("", None))
        elif self._in_run and tag in ("rPr", "strike"):
            self.runs[-1] = Run("", tag == "strike" and is_on(attributes.get("val", "1")))
        self._in_text = self._in_run and tag == "t"

    def text(self, text: str) -> None:
        if self._in_text:
            text = _ESCAPED.sub(lambda match: chr(int(match[1], 16)), text)
            self.runs[-1] = self.runs[-1]._replace(text=self.runs[-1].text + text)

    def end(self, tag: str) -> None:
        self._in_text = False
        self._in_run &= tag != "r"


def shared_runs(xml: bytes) -> dict[int, list[Run]]:
    """Return the runs of each shared text that has several fonts, by the text's index."""
    found, rich, index = {}, RichText(), 0

    def end(tag: str) -> None:
        nonlocal index
        rich.end(tag)
        if tag == "si":
            if rich.runs:
                found[index], rich.runs = rich.runs, []
            index += 1

    walk_xml(xml, rich.start, end, rich.text)
    return found
