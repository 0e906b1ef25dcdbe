"""Months, who loaded what, and the volumes per party, all in the viewer's scope."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from itertools import combinations

from django.db.models import QuerySet

from common.dates import today
from common.gas_time import last_of_month
from common.messages import Message, say
from core.ui.rows import Row, RowSource, same, text
from core.ui.selection import Filter
from formats.tables.months import iso_month, typed_month
from formats.toe.columns import VOLUMES
from formats.toe.file_types import FILE_TYPES
from formats.toe.months import due_on, kept_until
from formats.toe.volumes import CSM, OPT_OUT, PASS_THROUGH, Key, energy
from formats.toe.writing import agree
from market.queries import MESSAGE_ROWS, company_names
from market.toe.models import Delivery, Generation, Month, StoredSeries

RUNNING, WAITING, OVERDUE, CHANGED, SENT = "running", "waiting", "overdue", "changed", "sent"
STATUSES = {
    RUNNING: say("Month not over"),
    WAITING: say("Files to be made"),
    OVERDUE: say("Overdue"),
    CHANGED: say("Changed since the files"),
    SENT: say("Files made"),
}
ROLES = {name: VOLUMES[name].label for name in ("supplier", "brp", "fsp")}
REGIMES = {CSM: "csm", OPT_OUT: "opt_out", PASS_THROUGH: "pass_through"}
_LISTED_OVERLAPS = 10


def status_of(month: date, deliveries: Sequence[Delivery], day: date) -> str:
    if any(each.sent_revision for each in deliveries):
        return SENT if all(each.sent_revision == each.revision for each in deliveries) else CHANGED
    return RUNNING if day <= last_of_month(month) else WAITING if day <= due_on(month) else OVERDUE


def _finish_months(rows: list[Row]) -> None:
    deliveries = list(Delivery.objects.filter(month__in=[row["id"] for row in rows]))
    for row in rows:
        month, own = row["month"], [each for each in deliveries if each.month_id == row["id"]]
        row |= {"month": iso_month(month), "due": due_on(month), "kept_until": kept_until(month)}
        row |= {"status": status_of(month, own, today()), "energy": sum((each.energy for each in own), Decimal(0))}
        row |= {name: sum(getattr(each, name) for each in own) for name in ("access_points", "quarters")}


def _finish_of_a_month(rows: list[Row]) -> None:
    for row in rows:
        row["month"] = iso_month(row["month"])


def _finish_series(rows: list[Row]) -> None:
    _finish_of_a_month(rows)
    for row in rows:
        row["energy"] = energy(row["energy"])


MONTH_ROWS = RowSource(Month, same("id", "month"), order=("-month",), finish=_finish_months)
DELIVERY_ROWS = RowSource(
    Delivery,
    same("id", "access_points", "quarters", "energy", "changed_at")
    | {"month": "month__month", "dso": text("dso__code"), "dso_name": text("dso__name")},
    order=("-month__month", "id"),
    finish=_finish_of_a_month,
)
SERIES_ROWS = RowSource(
    StoredSeries,
    same("id", *Key._fields, "quarters")
    | {"month": "delivery__month__month", "dso": text("delivery__dso__code"), "energy": "total"},
    order=("-delivery__month__month", "access_point", "id"),
    finish=_finish_series,
)
BY_MONTH = Filter("month", say("Month"), parse=typed_month)
SERIES_FILTERS = (
    BY_MONTH,
    *(Filter.on(VOLUMES[name]) for name in ("regime", "supply_direction", "delivery_direction")),
)
SERIES_SEARCH = ("access_point", "delivery_point", *ROLES)


def party_rows(month: Month) -> list[Row]:
    """Return a row for each company in each of its roles, with its energy by regime."""
    totals: defaultdict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for *companies, regime, total in _series(month).values_list(*ROLES, "regime", "total"):
        for role, number in zip(ROLES, companies, strict=True):
            totals[role, number][regime] += total
    names, roles = company_names(), list(ROLES)
    return [
        {"role": role, "enterprise_number": number, "name": names.get(number, "")}
        | {name: energy(own[regime]) for regime, name in REGIMES.items()}
        for (role, number), own in sorted(totals.items(), key=lambda each: (roles.index(each[0][0]), each[0][1]))
    ]


def overlaps(month: Month) -> list[Message]:
    """Describe the access points that two parties gave for the same day, which would count twice."""
    days: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for point, code, own in _series(month).values_list("access_point", "delivery__dso__code", "days"):
        days[point][code or ""] |= own
    found = [
        say(
            "{point} has volumes on the same day from both {one} and {other}. One of them must withdraw those.",
            point=point,
            one=one or say("the TSO"),
            other=other or say("the TSO"),
        )
        for point, by_party in sorted(days.items())
        for one, other in combinations(sorted(by_party), 2)
        if by_party[one] & by_party[other]
    ]
    if rest := found[_LISTED_OVERLAPS:]:
        found[_LISTED_OVERLAPS:] = [say("Further such access points: {count}.", count=len(rest))]
    return found


def own_overlaps(month_id: int, dso_id: int | None, days: Mapping[str, int] | None = None) -> list[Message]:
    """Describe where one party's `days`, by default its stored ones, overlap another's, without naming that party."""
    own, others = defaultdict[str, int](int), defaultdict[str, int](int)
    stored = StoredSeries._base_manager.filter(delivery__month=month_id)
    for point, whose, given in stored.values_list("access_point", "delivery__dso", "days"):
        (own if whose == dso_id else others)[point] |= given
    points = sorted(point for point, given in (own if days is None else days).items() if given & others[point])
    found = [
        say(
            "Another party has volumes for {point} on the same day. The month’s files cannot be made until one of "
            "you withdraws them: ask the TSO.",
            point=point,
        )
        for point in points[:_LISTED_OVERLAPS]
    ]
    rest = len(points) - len(found)
    return [*found, say("Further such access points: {count}.", count=rest)] if rest else found


def last_generation(month: Month) -> Generation | None:
    return Generation.objects.filter(month=month).order_by("pk").last()


def generation_row(generation: Generation) -> Row:
    files = MESSAGE_ROWS.but(order=("id",)).rows(topic=generation.topic)
    totals = [
        {
            "type": kind.code,
            "files": sum(each["type"] == kind.code for each in files),
            "quantity": Decimal(total := generation.totals.get(kind.code, 0)).scaleb(-3),
            "energy": energy(total * 1000),
        }
        for kind in FILE_TYPES
    ]
    about = {"transaction": generation.transaction, "made_at": generation.made_at}
    return about | {"agree": agree(generation.totals), "totals": totals, "files": files}


def _series(month: Month) -> QuerySet[StoredSeries]:
    return StoredSeries.objects.filter(delivery__month=month)
