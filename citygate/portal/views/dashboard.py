from collections import Counter, defaultdict
from typing import Any
from urllib.parse import urlencode

from django.db.models import Count, Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from accounts.people.queries import waiting_for_manager
from citygate.portal.charts import YEARS, work_per_year
from citygate.portal.report.schedule import late_mails
from citygate.portal.views.dashboard_metering import pending_metering_work
from common.dates import today
from common.messages import Message, Translator, say
from common.status import STATUSES
from compliance import labels, queries
from compliance.assess_output import percentage
from compliance.cells import WORK
from compliance.columns.stock import AT_BENCH
from compliance.energy.queries import waiting_for_an_answer
from compliance.instruments.queries import is_due_on
from compliance.models import (
    Acceptance,
    AcceptanceState,
    Configuration,
    ControlCase,
    Finding,
    InstrumentState,
    Obligation,
    Spare,
    Standing,
)
from compliance.planning.agreeing.queries import dates_to_answer
from compliance.proposals.queries import waiting_for_the_tso
from compliance.rules import Status, compliance_rate
from compliance.statements.models import Summary
from compliance.statements.statement import Status as StatementStatus
from contacts.queries import waiting_for_viewer
from core.exchange.views import UPLOAD_LIMITS
from core.notifications import heartbeat
from core.notifications.queries import stuck
from core.parties.cells import for_viewer
from core.parties.sides import side_of
from core.scope import current_viewer
from core.ui.cells import DUE, ListColumn, badge, table, url
from core.ui.i18n import get_translator
from incidents.cells import BRIEF
from incidents.queries.incidents import open_incidents
from operations.cells import OVERVIEW_COLUMNS
from operations.queries.notices import undelivered
from operations.queries.overview import open_items
from stations.cells import NAME, SERIAL, STATION

ROWS_PER_TABLE = 8
_DUE_ROWS = queries.DUE_ROWS.only("due", "station", "name", "kind", "serial", "meter_id")
_DSO_COLUMNS = (
    ListColumn(
        "name", say("DSO"), link=lambda row: f"{url('stations')}?{urlencode({'dso': row['code'], 'sort': 'status'})}"
    ),
    ListColumn("rate", say("Compliance rate"), style="number"),
    ListColumn("in_doubt", say("Meter in doubt"), style="number"),
    ListColumn("in_scope", say("Stations in scope"), style="number"),
    ListColumn("overdue", say("Overdue"), style="number"),
    ListColumn("incomplete", say("Incomplete"), style="number"),
)


def _counted(rows: QuerySet, *by: str) -> QuerySet:
    counted: QuerySet = rows.values_list(*by).annotate(number=Count("*"))
    return counted


def dashboard(request: HttpRequest) -> HttpResponse:
    words = get_translator()
    fleet, per_dso = Counter[str](), defaultdict[tuple[str, str], Counter[str]](Counter)
    dso = "station__current_dso__name", "station__current_dso__code"
    for name, code, status, in_doubt, number in _counted(Standing.objects.all(), *dso, "status", "in_doubt"):
        for counts in (fleet, per_dso[name, code]):
            counts[status] += number
            counts["in_doubt"] += number * in_doubt
    if not per_dso:
        return render(request, "citygate/portal/welcome.html", {"limits": UPLOAD_LIMITS} | _delivery())

    work = list(_counted(Obligation.objects.all(), "status", "year", "kind"))
    findings = dict(_counted(Finding.objects.all(), "code"))

    def due_table(status: str) -> dict[str, Any]:
        rows = _DUE_ROWS.rows(status=status, limit=ROWS_PER_TABLE)
        count = sum(number for own, _year, _kind, number in work if own == status)
        return {"count": count, "table": table((DUE, STATION, NAME, WORK, SERIAL), rows, words)}

    dsos = [{"name": name, "code": code} | _figures(per_dso[name, code], words) for name, code in sorted(per_dso)]
    context = {
        "today": today(),
        "fleet": _figures(fleet, words),
        "statuses": [(status, badge(status, words(label)), fleet[status]) for status, label in STATUSES.items()],
        "overdue": due_table(Status.OVERDUE),
        "due_soon": due_table(Status.DUE_SOON),
        "missing": sum(findings.get(code, 0) for code in labels.MISSING_FACTS),
        "warnings": sum(findings.get(code, 0) for code in labels.WARNINGS),
        "by_dispute": findings.get(labels.RESTS_ON_DISPUTE, 0),
        "waiting": _waiting(),
        "operations": _operations(words),
        "chart": work_per_year(work, today().year, words),
        "years": YEARS,
        "dsos": table(_DSO_COLUMNS, dsos if current_viewer().is_tso else [], words),
    }
    return render(request, "citygate/portal/dashboard.html", context | _delivery())


def _operations(words: Translator) -> dict[str, list[tuple[Message, str, str]]]:
    """Return the open incidents, notices and visits, each with its title, its table and its list's address."""
    view, overview = open_items(), for_viewer(*OVERVIEW_COLUMNS)
    groups = {
        "urgent": (
            (say("Open incidents"), BRIEF, open_incidents(ROWS_PER_TABLE), "incident-board"),
            (say("Coupled aggregated stations"), overview, view.couplings, "notices"),
        ),
        "routine": (
            (say("Waiting for your answer"), overview, view.to_answer[:ROWS_PER_TABLE], "notices"),
            (say("On site"), overview, view.on_site[:ROWS_PER_TABLE], "visits"),
        ),
    }
    return {
        name: [(title, table(columns, rows, words), url(page)) for title, columns, rows, page in parts if rows]
        for name, parts in groups.items()
    }


def _delivery() -> dict[str, Any]:
    if current_viewer().is_admin:
        late = say("The monthly management report has not been mailed to everyone. The server’s log has the cause.")
        return {"troubles": heartbeat.troubles() + [late] * late_mails().exists(), "stuck": stuck()}
    return {"troubles": heartbeat.scheduler_warnings()}


def _waiting() -> dict[str, Any]:
    """Return what waits for someone without having a due date."""
    awaiting = StatementStatus.AWAITING_TSO if current_viewer().is_tso else StatementStatus.AWAITING_DSO
    side = side_of(current_viewer())
    answers = list(_counted(Acceptance.objects.exclude(state=AcceptanceState.ACKNOWLEDGED), "state", "waits", "side"))
    in_series = Configuration.objects.filter(restored_at=None).order_by("prepared_at")
    return {
        "others": undelivered()
        + dates_to_answer()
        + waiting_for_viewer()
        + waiting_for_manager()
        + waiting_for_the_tso()
        + pending_metering_work()
        + waiting_for_an_answer()
        + _beside_the_contract(),
        "to_answer": (side, sum(number for _state, waits, whose, number in answers if waits and whose == side)),
        "disputed": sum(number for state, _waits, _whose, number in answers if state == AcceptanceState.DISPUTED),
        "to_approve": (awaiting, Summary.objects.filter(status=awaiting).count()),
        "in_series": in_series.values_list("station__code", "station__name", "prepared_at")[:ROWS_PER_TABLE],
    }


def _beside_the_contract() -> list[tuple[Message, str]]:
    day = today()
    tests = InstrumentState.objects.filter(is_due_on(day), Q(due__lt=day) | Q(failed=True)).count()
    late = Spare.objects.filter(whereabouts__expected_on__lt=day, state=AT_BENCH).count()
    cases = ControlCase.objects.filter(closed_on=None).count()
    counted = (
        (cases, say("Open cases of meters found outside their limits: {number}", number=cases), url("control-cases")),
        (
            tests,
            say("Instruments that failed or are overdue: {number}", number=tests),
            f"{url('instruments')}?status=failed,overdue&standing=yes",
        ),
        (late, say("Meters that are late back from a bench: {number}", number=late), f"{url('spares')}?state=late"),
    )
    return [(text, page) for number, text, page in counted if number]


def _figures(counts: Counter[str], words: Translator) -> dict[str, Any]:
    rate, compliant = percentage(compliance_rate(counts)), counts[Status.OK] + counts[Status.DUE_SOON]
    return {
        "rate": "–" if rate is None else f"{words.value(rate)}%",
        "compliant": compliant,
        "in_scope": compliant + counts[Status.OVERDUE] + counts[Status.INCOMPLETE],
        **{name: counts[name] for name in ("in_doubt", "overdue", "incomplete")},
    }
