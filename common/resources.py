"""Where the templates, static files and translations are."""

import io
import os
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
STATIC = ROOT / "citygate" / "static"
# A wheel holds the templates inside `citygate/`, so that it installs no folder with a general name.
TEMPLATES = next(filter(Path.is_dir, (ROOT / "citygate" / "templates", ROOT / "templates")))


def compile_catalogue(source: Path) -> bytes:
    from babel.messages.mofile import write_mo
    from babel.messages.pofile import read_po

    compiled = io.BytesIO()
    with source.open("rb") as file:
        write_mo(compiled, read_po(file))
    return compiled.getvalue()


@cache
def locale_folder() -> Path:
    """Return the folder of translations, compiling those that are out of date. A wheel holds compiled ones only."""
    folder = ROOT / "citygate" / "locale"
    for source in folder.glob("*/LC_MESSAGES/*.po"):
        target = source.with_suffix(".mo")
        if not target.exists() or target.stat().st_mtime < source.stat().st_mtime:
            draft = source.with_suffix(f".{os.getpid()}.mo")
            draft.write_bytes(compile_catalogue(source))
            draft.replace(target)
    return folder
