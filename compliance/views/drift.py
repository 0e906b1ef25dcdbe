"""The page that plots how a station's meters drift apart."""

from datetime import date

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.safestring import SafeString

from common.dates import today
from common.messages import Message, Translator, say
from compliance import queries
from compliance.models.series import UNCONFIRMED
from compliance.register.facts import control_from, placement_from, series_check_from
from compliance.rules.contract import SERIES_LIMIT_PERCENT
from compliance.rules.drift import FEWEST_CHECKS, Drift, Point, drifts
from core.parties.models import Agreement
from core.ui.i18n import get_translator
from core.ui.plots import AMBER, BLUE, RED, Line, Plot
from stations.queries import PLACEMENT_ROWS
from stations.views.shortcuts import station_or_404

_PLACEMENTS = PLACEMENT_ROWS.plus(meter_id="meter")


def drift_page(request: HttpRequest, code: str) -> HttpResponse:
    station, words = station_or_404(code), get_translator()
    placements = [row for row in _PLACEMENTS.rows(station=station) if placement_from(row).stands_on(today())]
    pair_drifts = drifts(
        map(series_check_from, queries.SERIES_CHECK_ROWS.rows(~UNCONFIRMED, station=station, voided=False)),
        map(placement_from, placements),
        map(control_from, queries.CONTROL_ROWS.rows(meter__in=[row["meter_id"] for row in placements], voided=False)),
        Agreement.objects.get(dso=station.current_dso_id).series_interval,
    )
    pairs = [(drift, _title(drift), SafeString(_plot(drift, words).svg(words))) for drift in pair_drifts]
    return render(request, "compliance/drift.html", {"station": station, "pairs": pairs, "fewest": FEWEST_CHECKS})


def _title(drift: Drift) -> Message:
    first, second = drift.serials
    return say("{first} against {second}", first=first, second=second) if first else say("Meters not known")


def _plot(drift: Drift, words: Translator) -> Plot:
    measured, trend = _placed(drift.points), _placed(drift.trend or ())
    years = [int(measured[0][0]), int(max(measured + trend)[0]) + 1]
    lines = [
        Line(words(say("Limit")), [(year, sign * SERIES_LIMIT_PERCENT) for year in years], RED, dashed=True)
        for sign in (1, -1)
    ]
    lines.append(Line(words(say("Series checks")), measured, BLUE, marks="circle"))
    if trend:
        lines.append(Line(words(say("Trend")), trend, AMBER))
    return Plot(words(_title(drift)), words(say("Year")), words(say("Deviation (%)")), lines, x_is_year=True)


def _placed(points: tuple[Point, ...]) -> list[tuple[float, float]]:
    return [(each.date.year + (each.date - date(each.date.year, 1, 1)).days / 366, each.percent) for each in points]
