"""What a run proposes, as it is kept in `Run.proposal`: three lists of rows. A person is a user's id.

- `work` has each check or test with its `date`, `person` and `stop` of the day. If it had a plan, that is `plan` at
  `version`, with `was_date`, `was_person` and `was_declined`. Storing adds `stored`, the id and version of the plan
  that it wrote, or else the `cause` for which it wrote none.
- `trips` has each day of a person, with the ids of the `fixed` plans on it.
- `unplaced` has the work that got no day, with its `cause`.
"""

from datetime import date
from typing import Any, NamedTuple

from common.messages import Message
from compliance.planning.runs.work import Subject
from core.ui.rows import Row

_DATES = ("date", "due", "was_date")


class Proposal(NamedTuple):
    work: list[Row]
    trips: list[Row]
    unplaced: list[Row]

    def to_json(self) -> dict[str, Any]:
        return {name: [_packed(row) for row in rows] for name, rows in self._asdict().items()}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Proposal":
        return cls(*([_unpacked(row) for row in data.get(name, ())] for name in cls._fields))


def subject_of(row: Row) -> Subject:
    return Subject(row["station"], row["kind"], row["serial"])


def is_unchanged(row: Row) -> bool:
    return bool((row["date"], row["person"]) == (row["was_date"], row["was_person"]))


def _packed(row: Row) -> Row:
    dates = {name: row[name].isoformat() for name in _DATES if row.get(name)}
    return row | dates | ({"cause": row["cause"].to_json()} if row.get("cause") else {})


def _unpacked(row: Row) -> Row:
    dates = {name: date.fromisoformat(row[name]) for name in _DATES if row.get(name)}
    return row | dates | ({"cause": Message.from_json(row["cause"])} if row.get("cause") else {})
