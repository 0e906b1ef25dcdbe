"""Where templates, static files and translations are: beside the packages in a checkout, in `citygate/` in a wheel."""

import io
import os
from functools import cache
from pathlib import Path

_ROOT = Path(__file__).resolve().parent.parent
RESOURCES = _ROOT / "citygate" if (_ROOT / "citygate" / "templates").is_dir() else _ROOT


def compile_catalogue(source: Path) -> bytes:
    from babel.messages.mofile import write_mo
    from babel.messages.pofile import read_po

    compiled = io.BytesIO()
    with source.open("rb") as file:
        write_mo(compiled, read_po(file))
    return compiled.getvalue()


@cache
def locale_folder() -> Path:
    """The translations, compiled first where a checkout's are out of date. A wheel holds compiled ones only."""
    folder = RESOURCES / "locale"
    for source in folder.glob("*/LC_MESSAGES/*.po"):
        target = source.with_suffix(".mo")
        if not target.exists() or target.stat().st_mtime < source.stat().st_mtime:
            draft = source.with_suffix(f".{os.getpid()}.mo")
            draft.write_bytes(compile_catalogue(source))
            draft.replace(target)
    return folder
