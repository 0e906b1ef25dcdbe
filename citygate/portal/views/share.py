"""The page of a `share` flag: what changed and when, and what to do next."""

from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from common.messages import Message, say
from compliance.planning.queries import PLAN_ROWS, due_work
from compliance.rules import ObligationKind
from core.scope import current_viewer
from core.ui.cells import url
from core.ui.i18n import get_translator
from metering.models import Flag
from metering.models.review import FlagKind
from metering.queries.flags import FLAG_ROWS, SHARE_ADVICE, pair_name
from metering.review.share.history import episode_of
from metering.share_chart import share_plot
from metering.views.flags import hours_url
from stations.models import Station

_CHECK = ObligationKind.SERIES_CHECK.value


def share_page(request: HttpRequest, pk: int) -> HttpResponse:
    flag = get_object_or_404(Flag.objects.select_related("station", "line", "other_line"), pk=pk)
    if flag.kind != FlagKind.SHARE:
        return redirect(hours_url(FLAG_ROWS.rows(pk=pk)[0]))
    station, words, episode = flag.station, get_translator(), episode_of(flag)
    note, buttons = _checking(station, request.path)
    correction = url("correction-add", station.code)
    context = {
        "station": station,
        "title": pair_name(flag),
        "reason": Message.from_json(flag.reason),
        "advice": SHARE_ADVICE,
        "plot": episode and share_plot(episode, words(pair_name(flag)), words).wide_html(words, from_the_end=True),
        "note": note,
        "buttons": [*buttons, (say("Start a correction"), f"{correction}?flag={pk}")]
        if current_viewer().can_write
        else [],
    }
    return render(request, "citygate/portal/share.html", context)


def _checking(station: Station, here: str) -> tuple[Message | None, list[tuple[Message, str]]]:
    """Return what to say about a series check, and the buttons that lead to one."""
    if due_work(station.pk, _CHECK, None).exists():
        form = f"{url('plan', station.code)}?{urlencode({'kind': _CHECK, 'next': here})}"
        if plans := PLAN_ROWS.rows(station=station, kind=_CHECK):
            planned = say("A series check is planned for {date}.", date=plans[0]["date"])
            return planned, [(say("Show the planned work"), f"{url('plans')}?{urlencode({'q': station.code})}")]
        return None, [(say("Plan a series check"), form)]
    if station.series:
        note = say("No series check is due here, so none can be planned. Agree on a day with the other party.")
        record = say("Record a series check"), url("series-check-add", station.code)
        return note, [record] if current_viewer().is_tso else []
    note = say(
        "The register has no series set-up for this station. Test its instruments, or have its meters controlled."
    )
    return note, [(say("Show the work that is due"), f"{url('due')}?{urlencode({'q': station.code})}")]
