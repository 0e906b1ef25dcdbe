"""Brings the catalogues in citygate/locale/ in step with the source. A new text gets an empty translation."""

import ast
import io
from collections.abc import Iterator
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.extract import extract
from babel.messages.pofile import read_po, write_po
from django.utils.translation.template import templatize

from common.messages import LANGUAGES
from common.rewordings import REWORDED
from tools.message_keys import RETIRED_FILE, ROOT, modules, released

TRANSLATED = [language for language in LANGUAGES if language != "en"]


def path_of(language: str) -> Path:
    return ROOT / "citygate" / "locale" / language / "LC_MESSAGES" / "django.po"


def read(language: str) -> Catalog:
    with path_of(language).open("rb") as file:
        return read_po(file)


def texts() -> dict[str, str]:
    """Every text that is marked for translation, with the first file that holds it, and all that old rows can hold."""
    found: dict[str, str] = {}
    for path in (*modules(), *sorted((ROOT / "templates").rglob("*.html"))):
        source = path.read_text("utf-8")
        for text in _in_module(source) if path.suffix == ".py" else _in_template(source):
            found.setdefault(text, path.relative_to(ROOT).as_posix())
    for key in released():
        found.setdefault(REWORDED.get(key, key), RETIRED_FILE.relative_to(ROOT).as_posix())
    return found


def _in_module(source: str) -> Iterator[str]:
    """Not by Babel's extractor, which misses calls inside f-strings."""
    for node in sorted(ast.walk(ast.parse(source)), key=lambda node: getattr(node, "lineno", 0)):
        match node:
            case ast.Call(ast.Name("say" | "_" | "gettext_lazy"), [ast.Constant(str(text)), *_]):
                yield text


def _in_template(source: str) -> Iterator[str]:
    code = "\n".join(line.strip() for line in templatize(source).splitlines())
    return (str(text) for _line, text, _comments, _context in extract("python", io.BytesIO(code.encode())))


def main() -> None:
    for language in TRANSLATED:
        old = read(language)
        new = Catalog(language, header_comment="", project="citygate", version="1", fuzzy=False)
        new.mime_headers = old.mime_headers
        for text, source in texts().items():
            message = new.add(text, known.string if (known := old.get(text)) else "", [(source, 0)])
            # A percent sign in a sentence is no placeholder.
            message.flags = {"python-format"} if "%(" in text else set()
        with path_of(language).open("wb") as file:
            write_po(file, new, width=120, include_lineno=False)
        print(f"{language}: {len(new)} texts, {sum(not message.string for message in new)} to translate")


if __name__ == "__main__":
    main()
