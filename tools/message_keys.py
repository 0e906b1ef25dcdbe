"""Holds the source against the message keys of each release, so that no stored message loses its sentence.

`python -m tools.message_keys` names what is wrong. With `--retire`, it first retires every key that is no longer said.
"""

import ast
import json
import lzma
import sys
import tomllib
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from string import Formatter

from common.messages import Message
from common.rewordings import REWORDED

ROOT = Path(__file__).resolve().parent.parent
RELEASES = ROOT / "tests" / "released"
KEYS_FILE = "message-keys.json.xz"
RETIRED_FILE = RELEASES / "retired-message-keys.json"

# What these say is stored, and later compared with a fresh calculation or hashed.
_COMPARED = ("compliance/rules/", "compliance/assessments/", "metering/review/", "compliance/statements/ledger.py")

# For each sentence or key, whether a module in `_COMPARED` says it.
Said = dict[str, bool]


def modules(root: Path = ROOT) -> list[Path]:
    packages = tomllib.loads((root / "pyproject.toml").read_text("utf-8"))["tool"]["importlinter"]["root_packages"]
    return [path for package in packages for path in sorted((root / package).rglob("*.py"))]


def said(root: Path = ROOT) -> Said:
    found: Said = {}
    for path in modules(root):
        compared = path.relative_to(root).as_posix().startswith(_COMPARED)
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            match node:
                case ast.Call(ast.Name("say"), [ast.Constant(str(text)), *_]):
                    found[text] = compared or found.get(text, False)
    return found


def freeze(release: Path, root: Path = ROOT) -> None:
    keys = {Message(text).key: compared for text, compared in said(root).items()}
    (release / KEYS_FILE).write_bytes(lzma.compress(json.dumps(keys, sort_keys=True).encode()))


def released() -> Said:
    keys: Said = {}
    for release in sorted(RELEASES.glob("release-*"), key=lambda path: int(path.name.removeprefix("release-"))):
        keys |= json.loads(lzma.decompress((release / KEYS_FILE).read_bytes()))
    return keys


def retired() -> set[str]:
    return set(json.loads(RETIRED_FILE.read_text("utf-8")))


def no_longer_said(keys: Said, source: Said, reworded: Mapping[str, str]) -> list[str]:
    """A compared sentence is gone too if only a page still says it."""
    now = {key: source.get(reworded.get(key, key)) for key in keys}
    return sorted(key for key, compared in now.items() if compared is None or (keys[key] and not compared))


def problems(keys: Said, source: Said, reworded: Mapping[str, str], gone: Collection[str]) -> Iterator[str]:
    for key in no_longer_said(keys, source, reworded):
        if key not in gone:
            rewrite = " Then rewrite the derived rows that hold it, in a migration." if keys[key] else ""
            yield (
                f"{key!r} is no longer said. If it is reworded, put that in common/rewordings.py. "
                f"If not, run `python -m tools.message_keys --retire`.{rewrite}"
            )
    uses = Counter(reworded.values())
    for key, text in reworded.items():
        if key not in keys:
            yield f"{key!r} is not a released key. A sentence that is reworded again keeps its first key."
        if key in source:
            yield f"{key!r} is reworded, but is still said as it was."
        if uses[text] > 1 or text in keys:
            yield f"{text!r} would have two keys. Retire one of the two sentences instead."
        if _names(key) != _names(text):
            yield f"{text!r} has other placeholders than its key, so it is a new sentence. Retire the old one."


def _names(text: str) -> set[str]:
    return {name for _literal, name, _format, _conversion in Formatter().parse(text) if name}


def main() -> int:
    keys, source = released(), said()
    if "--retire" in sys.argv:
        listed = json.dumps(no_longer_said(keys, source, REWORDED), ensure_ascii=False, indent=2)
        RETIRED_FILE.write_text(f"{listed}\n", "utf-8")
    found = list(problems(keys, source, REWORDED, retired()))
    print("\n".join(found) or "Every released key has its sentence.")
    return bool(found)


if __name__ == "__main__":
    sys.exit(main())
