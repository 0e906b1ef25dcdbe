"""How a cell's text is kept from being run as a formula, or from being read as something else."""

import re

from common.text import tidy
from formats.tables.placeholders import is_sign_for_nothing, is_word_for_unknown

_TEXT_FORMULA = re.compile(r'="(.*)"|=([0-9]+)', re.DOTALL)
# A spreadsheet would run a cell that starts so. Writers put an apostrophe before it, and `unwrap` takes that off.
FORMULA_START = re.compile(r"'*[=+\-@]")
# A spreadsheet that expects another separator than the file's starts a new cell at these places within a text.
FORMULA_WITHIN = re.compile(r"""(?<=[;\t\r\n])(?=['" ]*+[=+\-@])""")
GUARD_WITHIN = re.compile(FORMULA_WITHIN.pattern + "'")


def unwrap(text: str) -> str:
    """Return the text that a cell stands for: `="00731"`, `=00731` and `'00731` are all 00731."""
    text = GUARD_WITHIN.sub("", text.strip()) if "'" in text else text.strip()
    if text.startswith("=") and (match := _TEXT_FORMULA.fullmatch(text)):
        return match[2] or match[1]
    if text.startswith("'") and (
        FORMULA_START.match(text, 1) or (bare := text.lstrip("'")).isdigit() or is_word_for_unknown(bare)
    ):
        return text[1:]
    return text


def is_placeholder(text: str) -> bool:
    """Tell whether text such as `n/a` or `?` is written, which is no value."""
    return (inner := tidy(unwrap(text))) != "" and (is_sign_for_nothing(inner) or is_word_for_unknown(tidy(text)))
