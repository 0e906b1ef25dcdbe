"""The manifest, which lists an archive's migrations, tables and files."""

import json
import re
from dataclasses import asdict, dataclass
from datetime import datetime
from typing import Any, Self

from common.faults import Refused
from common.messages import say
from common.text import tidy

FORMAT, VERSION = "citygate-backup", 2
MEMBER = "manifest.json"
SHA256 = re.compile(r"[0-9a-f]{64}")


def damaged(part: str) -> Refused:
    return Refused.because(say("The archive is damaged, or was altered: {part}", part=tidy(part[:200])))


def table_member(name: str) -> str:
    return f"tables/{name}.jsonl"


def file_member(sha256: str) -> str:
    return f"files/{sha256}"


@dataclass(frozen=True)
class Table:
    """A table in an archive. `columns` gives each column's kind, in row order. `last_id` counts deleted rows too."""

    columns: dict[str, str]
    rows: int
    last_id: int
    sha256: str


@dataclass(frozen=True)
class Manifest:
    made_at: str
    migrations: list[str]
    audit_heads: list[str]
    tables: dict[str, Table]
    files: list[str]
    missing_files: list[str]
    # An archive of format 1 has no vault: its rows hold their secrets.
    vault: str = ""

    @property
    def rows(self) -> int:
        return sum(table.rows for table in self.tables.values())

    def digests(self) -> dict[str, str]:
        """Return the SHA-256 of each other member."""
        tables = {table_member(name): table.sha256 for name, table in self.tables.items()}
        return tables | {file_member(sha256): sha256 for sha256 in self.files}

    def to_json(self) -> bytes:
        return json.dumps({"format": FORMAT, "version": VERSION, **asdict(self)}, indent=1).encode()

    @classmethod
    def from_json(cls, data: bytes) -> Self:
        try:
            fields = json.loads(data)
            name, version = fields.pop("format"), fields.pop("version")
            if name == FORMAT and version > VERSION:
                message = say("The archive has format {version}, of a newer release. Upgrade first.", version=version)
                raise Refused.because(message)
            manifest = cls(**fields | {"tables": {name: Table(**each) for name, each in fields["tables"].items()}})
            datetime.fromisoformat(manifest.made_at)
        except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
            raise damaged(MEMBER) from None
        if name != FORMAT or version not in (1, VERSION) or not manifest._is_well_formed():
            raise damaged(MEMBER)
        return manifest

    def _is_well_formed(self) -> bool:
        lists: list[Any] = [self.migrations, self.audit_heads, self.files, self.missing_files]
        numbers = [number for table in self.tables.values() for number in (table.rows, table.last_id)]
        return (
            all(type(each) is list and all(type(item) is str for item in each) for each in lists)
            and all(type(number) is int and 0 <= number < 2**63 for number in numbers)
            and all(type(table.columns) is dict for table in self.tables.values())
            and type(self.vault) is str
            and self.vault.isascii()
            and all(map(SHA256.fullmatch, self.files + self.missing_files))
        )
