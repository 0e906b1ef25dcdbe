"""Loads plans from a table, through the same service as the form. It changes the plans that exist, and deletes none."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from functools import cached_property

from accounts.queries import user_label
from common.faults import Fault, Place, Refused
from common.messages import say
from common.text import fold, shorten
from common.types import Values
from compliance.planning.columns import State
from compliance.planning.models import Plan
from compliance.planning.services import by_hand
from compliance.planning.services.index import Work
from compliance.planning.services.plans import assignable, save_plan, work_named
from compliance.planning.services.warnings import warnings_for
from compliance.planning.table import PLANS, WORK, holds_plans
from core.database import snapshot
from core.exchange.importers import BatchImporter, Options
from core.exchange.weight import TooHeavy
from core.parties.columns import TSO
from core.writing import Batch
from formats.tables.book import read_tables
from formats.tables.reader import Row
from formats.tables.sources import InputFile

# More plans than this are left to a worker.
_IN_A_REQUEST = 1_000


def stage_plans(batch: Batch, source: InputFile, options: Options) -> tuple[int, list[Fault]]:
    batch.require_writer()
    tables, faults = read_tables(source, [PLANS], options.decimal, options.max_rows)
    sound = [row for row in tables.get(PLANS, []) if not row.broken]
    dated = [row for row in sound if row.values["date"]]
    if options.max_stored is not None and len(dated) > _IN_A_REQUEST:
        raise TooHeavy
    if skipped := len(sound) - len(dated):
        message = say("Rows without a date are skipped: {number}.", number=Decimal(skipped))
        faults.append(Fault(message, Place(source.name), "note"))
    with snapshot():
        faults += _Loader(batch).stage(dated)
    faults += [Fault(each, Place(source.name), "warning") for each in batch.warnings]
    return len(tables.get(PLANS, [])), sorted(faults, key=lambda x: (x.level != "error", x.place.row or 0))


class _Loader:
    def __init__(self, batch: Batch) -> None:
        self._batch = batch
        self._seen: dict[tuple[Work, int], Row] = {}

    def stage(self, rows: list[Row]) -> Iterator[Fault]:
        by_hand.expect(self._batch, len(rows))
        saved = []
        # A later check's due date follows from the plan before it.
        for row in sorted(rows, key=lambda row: row.values.get("ahead") or 0):
            try:
                saved.append((row, self._save(row)))
            except Refused as refusal:
                yield from (Fault(each.message, row.place(each.place.column)) for each in refusal.faults)
        warnings = warnings_for(self._batch)
        yield from (Fault(each, row.place("date"), "warning") for row, plan in saved for each in warnings[id(plan)])

    def _save(self, row: Row) -> Plan | None:
        values = dict(row.values)
        if values["kind"] not in WORK.labels:
            message = say("“{value}” is not one of: {options}.", value=shorten(values["kind"]), options=WORK.spelled())
            raise Refused.because(message, "kind")
        _fields, work, check = work_named(self._batch, values)
        if (first := self._seen.setdefault((work, check.ahead), row)) is not row:
            if first.values == row.values:
                return None
            message = say(
                "Row {row} plans this work too. For a later series check, say in a column “ahead” how many come first.",
                row=first.number,
            )
            raise Refused.because(message)
        plan: Plan | None = check.plan["instance"] if check.plan else None
        if plan and not (values := self._news(plan, values)):
            return None
        if values.get("assignee"):
            values["assignee"] = self._email_of(values["assignee"])
        return save_plan(self._batch, plan, values)

    def _news(self, plan: Plan, values: Values) -> Values:
        """Return the values that differ from the plan as the viewer sees it, so that another party's row loads back."""
        person, party = plan.person, plan.person.party
        is_named = party.role == TSO or self._batch.viewer.acts_for(party.pk)
        names = {"", user_label(person.name, party.name, party.pk, party.role)}
        names |= {person.name, person.email} if party.pk == self._batch.viewer.party_id else set()
        is_same = {
            "date": values["date"] == plan.date,
            "assignee": fold(values.get("assignee", "")) in set(map(fold, names)),
            "note": values.get("note") == (plan.note if is_named else ""),
            "pinned": values.get("pinned") in (None, plan.pinned),
            "propose": not values.get("propose") or plan.state != State.DRAFT,
        }
        return {name: values[name] for name, same in is_same.items() if name in values and not same}

    @cached_property
    def _people(self) -> dict[str, set[str]]:
        """Return the e-mail addresses that each way to write a person can mean."""
        people = defaultdict(set)
        for user in assignable(self._batch):
            for text in (user.email, fold(user.name), fold(f"{user.name} ({user.party.name})")):
                people[text].add(user.email)
        return dict(people)

    def _email_of(self, text: str) -> str:
        emails = self._people.get(text.lower() if "@" in text else fold(text), {text})
        if len(emails) > 1:
            raise Refused.because(say("Several users have this name. Give the e-mail address."), "assignee")
        return min(emails)


PLANS_IMPORTER = BatchImporter(type="plans", recognises=holds_plans, stage=stage_plans)
