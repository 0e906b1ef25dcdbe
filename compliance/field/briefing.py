"""What a technician must know for a visit, in the reader's language. The phone and the sheet both show this."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from operator import itemgetter
from urllib.parse import urlencode

from django.db.models import Q

from common.dates import today
from common.messages import Message, Translator, say
from compliance import queries
from compliance.columns import VERDICT
from compliance.columns.instruments import INSTRUMENT_KIND
from compliance.field.visits import Visit
from compliance.instruments.queries import STATE_ROWS, settings_by_kind
from compliance.labels import work_on
from compliance.planning.columns import STATE, State
from compliance.queries.rows import CONTROL_CASE_ROWS
from compliance.rules.consistency import line_order
from compliance.rules.history import group
from contacts.columns import ROLE
from contacts.models import ContactRole
from contacts.queries import CONTACT_ROWS
from core.parties.columns import TSO
from core.ui.i18n import display_value
from core.ui.rows import Row, RowSource
from formats.tables.addresses import readable
from incidents.models import Status
from incidents.queries.incidents import incidents_at
from operations.queries.readings import READING_ROWS
from operations.queries.visits import KEY_ROWS
from stations.models import Station
from stations.models.meters import standing_on
from stations.queries import METER_TABLE_ROWS

_ROUTE = "https://www.google.com/maps/dir/?"
_ON_SITE = (ContactRole.DISPATCHING, ContactRole.METERING, ContactRole.MAINTENANCE)
_CONTACTS = CONTACT_ROWS.plus(side="party__role")


class Briefings:
    """Briefs on these visits. What can be read for all their stations at once is read once."""

    def __init__(self, visits: Sequence[Visit], words: Translator) -> None:
        self.words, self._stations = words, {visit.station.pk for visit in visits}
        self._meters = self._by_station(METER_TABLE_ROWS, standing_on(today()))
        self._instruments = self._by_station(STATE_ROWS, path="state__placement__station")
        self._keys = self._by_station(KEY_ROWS)
        self._findings = self._by_station(queries.FINDING_ROWS)
        self._cases = self._by_station(queries.CASE_ROWS, Q(closed_on=None))
        self._control_cases = self._by_station(CONTROL_CASE_ROWS, Q(closed_on=None))
        self._contacts = _CONTACTS.rows(role__in=_ON_SITE)

    def of(self, visit: Visit) -> Row:
        station, words = visit.station, self.words
        state = visit.to_do[0]["state"] if visit.to_do else State.DONE.value
        keys = (row["arrangement"] for row in self._keys[station.code] if row["dso"] == station.current_dso.code)
        facts = (
            (say("Address"), station.address),
            (say("DSO"), station.current_dso.name),
            (say("The other party’s person"), ", ".join(_distinct(visit.to_do, "counterpart"))),
            (say("Key arrangements"), next(keys, "")),
            (say("Remarks"), station.remarks),
        )
        return heading(visit, words) | {
            "dso": station.current_dso.code,
            "address": station.address,
            "route": _route_to(station),
            "state": state,
            "state_label": words(STATE.labels[state]),
            "work": self._work(visit),
            "facts": [(words(label), text) for label, text in facts if text],
            "contacts": [
                self._contact(row)
                for row in self._contacts
                if (row["side"] == TSO or row["party_id"] == station.current_dso_id) and (row["phone"] or row["mobile"])
            ],
            "meters": [
                {"line": row["line"], "serial": row["serial"], "name": words.readable(row["serial"])}
                | {"about": _make_and_model(row)}
                for row in sorted(self._meters[station.code], key=lambda row: line_order(row["line"]))
            ],
            "instruments": list(map(self._instrument, sorted(self._instruments[station.code], key=itemgetter("line")))),
            "last_readings": list(self._last_readings(station)),
            "open_points": [*_distinct(visit.to_do, "note"), *map(words, self._open_points(station))],
        }

    def _by_station(self, source: RowSource, *where: Q, path: str = "station") -> dict[str, list[Row]]:
        return group(source.rows(Q(**{f"{path}__in": self._stations}), *where), itemgetter("station"))

    def _work(self, visit: Visit) -> list[Row]:
        to_do = {row["id"] for row in visit.to_do}
        return [
            {
                "text": self.words(work_on(plan.kind, plan.subject.serial if plan.subject else "")),
                "done": plan.pk not in to_do,
                "instrument": plan.for_instrument.serial if plan.for_instrument else "",
            }
            for plan in visit.plans
        ]

    def _contact(self, row: Row) -> Row:
        return {
            "name": row["name"],
            "about": f"{row['party_name']} · {self.words(ROLE.labels[row['role']])}",
            "numbers": {each: readable(each) for each in (row["phone"], row["mobile"]) if each},
        }

    @cached_property
    def tolerances(self) -> Row:
        return {kind: row["tolerance"] for kind, row in settings_by_kind().items()}

    def _instrument(self, row: Row) -> Row:
        return {
            "line": row["line"],
            "serial": row["instrument"],
            "kind": row["kind"],
            "about": self.words(INSTRUMENT_KIND.labels[row["kind"]]),
            "tolerance": row["tolerance"] or self.tolerances[row["kind"]],
        }

    def _last_readings(self, station: Station) -> Iterator[tuple[str, str]]:
        words = self.words
        for check in queries.MEASURED_CHECK_ROWS.rows(station=station, voided=False, limit=1):
            result = words(VERDICT.labels[check["verdict"]])
            if check["deviation_percent"] is not None:
                result += f", {words.value(check['deviation_percent'])}%"
            yield words(say("Series check of {date}", date=check["date"])), result
            for side in "ab":
                counters = (check[f"{name}_end_{side}"] for name in ("index", "converted"))
                if text := self._counters(*counters):
                    yield words(say("Meter {serial}, at the end of that check", serial=check[f"serial_{side}"])), text
        for meter in self._meters[station.code]:
            for reading in READING_ROWS.rows(station=station, line__name=meter["line"], limit=1):
                moment = display_value(reading["read_at"], words)
                label = say("Line {line}, read on {moment}", line=meter["line"], moment=moment)
                yield words(label), self._counters(reading["index"], reading["converted"])

    def _counters(self, index: object, converted: object) -> str:
        figures = ((index, "m³"), (converted, "m³(n)"))
        return " · ".join(f"{display_value(each, self.words)} {unit}" for each, unit in figures if each is not None)

    def _open_points(self, station: Station) -> Iterator[Message]:
        for case in self._cases[station.code]:
            yield say("The series check of {date} failed. {remedy}", date=case["date"], remedy=case["remedy"] or "")
        for case in self._control_cases[station.code]:
            yield say(
                "Meter {serial} was found outside its limits on {date}.", serial=case["serial"], date=case["date"]
            )
        for incident in incidents_at(station.pk):
            if incident["status"] in (Status.OPEN, Status.ACKNOWLEDGED):
                yield say(
                    "Incident {number} is not resolved: {summary}", number=incident["id"], summary=incident["summary"]
                )
        yield from (finding["message"] for finding in self._findings[station.code])


def heading(visit: Visit, words: Translator) -> Row:
    return {
        "id": visit.id,
        "plans": [plan.pk for plan in visit.plans],
        "station": visit.station.code,
        "title": str(visit.station),
        "date": visit.date,
        "day": words.value(visit.date),
    }


def _route_to(station: Station) -> str:
    is_placed = station.latitude is not None and station.longitude is not None
    destination = f"{station.latitude},{station.longitude}" if is_placed else station.address
    return _ROUTE + urlencode({"api": 1, "destination": destination}) if destination else ""


def _make_and_model(meter: Row) -> str:
    return " ".join(filter(None, (meter["make"], meter["model"], meter["size"])))


def _distinct(rows: list[Row], name: str) -> list[str]:
    return list(dict.fromkeys(row[name] for row in rows if row[name]))
