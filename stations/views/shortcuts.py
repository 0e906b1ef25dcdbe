"""Finding a station by the code in a URL, and the URL of its page."""

from django.http import Http404
from django.shortcuts import get_object_or_404

from common.text import tidy
from core.ui.cells import url
from stations.models import Station


def station_or_404(code: str) -> Station:
    if code != tidy(code):
        raise Http404
    return get_object_or_404(Station, code=code)


def station_url(station: Station) -> str:
    return url("station", station.code)
