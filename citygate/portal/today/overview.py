"""The overview of the fleet: stations by status, the work per year, and each DSO's figures."""

from collections import Counter
from collections.abc import Callable
from decimal import Decimal
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from citygate.portal.today.chart import YEARS, work_per_year
from citygate.portal.today.figures import count_findings, count_stations_by_dso, figures
from common.messages import Message, Translator, say
from common.status import STATUSES
from compliance.labels import WARNINGS
from compliance.overdue import overdue_by_dso_and_kind
from core.parties.models import Party
from core.scope import current_viewer
from core.ui.cells import ListColumn, badge, table, url
from core.ui.i18n import get_translator
from core.ui.rows import Row


def _of_the_dso(page: str, **query: str) -> Callable[[Row], str]:
    return lambda row: f"{url(page)}?{urlencode({'dso': row['code'], **query})}"


def _count(name: str, label: Message, page: str, **query: str) -> ListColumn:
    return ListColumn(name, label, style="number", link=_of_the_dso(page, **query))


_DSO_COLUMNS = (
    ListColumn("name", say("DSO"), link=_of_the_dso("stations", sort="status")),
    ListColumn("rate", say("Compliance rate"), style="number"),
    _count("overdue", say("Overdue"), "due", status="overdue"),
    ListColumn("in_scope", say("Stations in scope"), style="number"),
    _count("overdue_stations", say("Overdue stations"), "stations", status="overdue"),
    _count("incomplete", say("Incomplete stations"), "stations", status="incomplete"),
    _count("in_doubt", say("Meter in doubt"), "stations", in_doubt="yes"),
)


def overview(request: HttpRequest) -> HttpResponse:
    words, stations = get_translator(), count_stations_by_dso()
    fleet, by_dso, by_kind = sum(stations.values(), Counter[str]()), Counter[int](), Counter[str]()
    for (dso, kind), number in overdue_by_dso_and_kind().items():
        by_dso[dso] += number
        by_kind[kind] += number
    context = {
        "fleet": figures(fleet, words),
        "statuses": [
            (status, badge(status, words(label)), _stations(fleet[status])) for status, label in STATUSES.items()
        ],
        "warnings": count_findings(WARNINGS),
        "chart": work_per_year(by_kind, words),
        "years": YEARS,
        "dsos": _per_dso(stations, by_dso, words) if current_viewer().is_tso else "",
    }
    return render(request, "citygate/portal/today/overview.html", context)


def _stations(number: int) -> Message:
    return say("1 station") if number == 1 else say("{number} stations", number=Decimal(number))


def _per_dso(stations: dict[int, Counter[str]], overdue: Counter[int], words: Translator) -> str:
    dsos = Party.objects.filter(pk__in=list(stations)).order_by("name", "code").values("id", "code", "name")
    rows = [{**dso, **figures(stations[dso["id"]], words), "overdue": overdue[dso["id"]]} for dso in dsos]
    return table(_DSO_COLUMNS, rows, words)
