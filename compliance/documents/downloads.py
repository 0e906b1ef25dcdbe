"""The views that download each document. The Documents page and the API call them too."""

from collections.abc import Sequence
from functools import partial

from django.http import Http404, HttpRequest, HttpResponse
from django.utils.text import slugify
from django.views.decorators.http import require_safe

from common.faults import BadValue, Refused
from common.messages import say
from compliance.documents import annex, dossier, labels
from compliance.documents.archive import ZIP_TYPE, Archive
from compliance.documents.period import Period, PeriodRecords
from compliance.documents.subjects import dso_or_404, station_row_or_404, stations_of
from compliance.filters import as_of_in
from compliance.instruments.queries import INSTRUMENT_ROWS
from core.database import snapshot
from core.ui.downloads import download, pdf_file, written_file
from core.ui.fields import typed_style
from core.ui.i18n import get_translator
from formats.pdf import PDF_TYPE, Document
from formats.tables.kinds import Whole
from stations.queries import METER_ROWS


@require_safe
def annex_1(request: HttpRequest, code: str) -> HttpResponse:
    with snapshot():
        dso, day = dso_or_404(code), as_of_in(request.GET)
        document = annex.annex(dso, day, get_translator())
    return pdf_file(document, f"annex-1-{code}-{day}")


@require_safe
def dso_dossier(request: HttpRequest, code: str) -> HttpResponse:
    with snapshot():
        dso, day = dso_or_404(code), as_of_in(request.GET)
        document = dossier.dso_dossier(dso, stations_of(dso, day), day, get_translator())
    return pdf_file(document, f"dossier-{code}-{day}")


@require_safe
def station_dossier(request: HttpRequest, code: str) -> HttpResponse:
    with snapshot():
        station, day = station_row_or_404(code), as_of_in(request.GET)
        document = dossier.station_dossier(station, day, get_translator())
    return pdf_file(document, f"dossier-{code}-{day}")


@require_safe
def dso_archive(request: HttpRequest, code: str) -> HttpResponse:
    with snapshot():
        dso, period, words = dso_or_404(code), Period.read(request.GET), get_translator()
        stations = stations_of(dso, period.last)
        records = PeriodRecords([station["id"] for station in stations], period)
        archive, document = Archive(records, words), dossier.dso_dossier(dso, stations, period.last, words, records)
    return _zip_file(archive, document, code, period)


@require_safe
def station_archive(request: HttpRequest, code: str) -> HttpResponse:
    with snapshot():
        station, period, words = station_row_or_404(code), Period.read(request.GET), get_translator()
        records = PeriodRecords([station["id"]], period)
        archive, document = Archive(records, words), dossier.station_dossier(station, period.last, words, records)
    return _zip_file(archive, document, code, period)


def _zip_file(archive: Archive, document: Document, code: str, period: Period) -> HttpResponse:
    days = f"{period.first}-to-{period.last}" if period.first else f"to-{period.last}"
    return written_file(partial(archive.write, document), f"dossier-{code}-{days}.zip", ZIP_TYPE)


@require_safe
def dso_labels(request: HttpRequest, code: str) -> HttpResponse:
    dso = dso_or_404(code)
    if not (own := labels.dso_labels(dso, get_translator())):
        raise Refused.because(say("{dso} has no station or meter to label.", dso=dso["name"]), "dso")
    return _sheets(request, own, code)


@require_safe
def station_labels(request: HttpRequest, code: str) -> HttpResponse:
    return _sheets(request, labels.station_labels([station_row_or_404(code)], get_translator()), code)


@require_safe
def meter_label(request: HttpRequest, pk: int) -> HttpResponse:
    if not (rows := METER_ROWS.rows(pk=pk)):
        raise Http404
    return _sheets(request, [labels.meter_label(rows[0], pk, get_translator())], slugify(rows[0]["serial"]))


@require_safe
def instrument_label(request: HttpRequest, pk: int) -> HttpResponse:
    if not (rows := INSTRUMENT_ROWS.rows(pk=pk)):
        raise Http404
    return _sheets(request, [labels.instrument_label(rows[0], get_translator())], slugify(rows[0]["instrument"]))


def _sheets(request: HttpRequest, own: Sequence[labels.Label], name: str) -> HttpResponse:
    try:
        first = Whole(1, labels.PER_SHEET).read(request.GET.get("first", ""), typed_style()) or 1
    except BadValue as error:
        raise Refused.because(error.message, "first") from None
    origin = f"{request.scheme}://{request.get_host()}"
    return download(labels.sheets(own, origin, first, get_translator()), f"labels-{name}.pdf", PDF_TYPE)
