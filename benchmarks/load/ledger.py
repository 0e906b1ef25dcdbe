"""Every write that was sent, and afterwards whether the portal has it."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from benchmarks.load.client import Client


@dataclass(frozen=True)
class Trace:
    """What a write leaves: in this API list, exactly one row that has the `values`, and each of `holding` in a text."""

    path: str
    values: Mapping[str, Any]
    holding: Mapping[str, str] = field(default_factory=dict)

    def count(self, client: Client) -> int:
        rows = json.loads(client.get("check", f"/api/v1/{self.path}&page_size=1000"))["results"]
        return sum(
            all(row[name] == value for name, value in self.values.items())
            and all(text in (row[name] or "") for name, text in self.holding.items())
            for row in rows
        )


@dataclass
class Write:
    """A write that was sent. `mail` holds the addresses that must get a message that contains `mark`."""

    kind: str
    mark: str
    traces: list[Trace]
    mail: tuple[str, ...] = ()
    acknowledged: bool = False
    stored: bool = False


@dataclass
class Ledger:
    writes: list[Write] = field(default_factory=list)

    @contextmanager
    def noting(self, write: Write) -> Iterator[None]:
        """Record a write around its request. It counts as acknowledged unless the request raises."""
        self.writes.append(write)
        yield
        write.acknowledged = True

    def check(self, client: Client) -> Iterator[str]:
        """Yield the writes that are lost, partial or doubled. One without an answer may be absent."""
        for write in self.writes:
            counts = [trace.count(client) for trace in write.traces]
            write.stored = all(counts)
            if set(counts) != {1} and (write.acknowledged or any(counts)):
                what = "stored twice" if write.stored else "half stored" if any(counts) else "lost"
                paths = [trace.path for trace in write.traces]
                yield f"The {write.kind} {write.mark} is {what}: {counts} rows in {paths}"

    def mail_due(self) -> set[tuple[str, str]]:
        """Return each address that is owed a mail, with its mark. Call it after `check`."""
        return {(address, write.mark) for write in self.writes if write.stored for address in write.mail}
