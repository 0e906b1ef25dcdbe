"""The lists of instruments and of their tests."""

from django.http import HttpRequest, HttpResponse

from common.messages import say
from compliance.columns.instruments import INSTRUMENTS, STANDARD
from compliance.instruments import filters, queries
from compliance.instruments.cells import INSTRUMENT_COLUMNS, TEST_COLUMNS
from compliance.long_lists import LongListing
from core.scope import current_viewer
from core.ui.cells import ListColumn, url

_OPTIONAL = ("make", "model", "external_id", "owner", "seal", "tolerance", "interval", "certificate")


def instruments(request: HttpRequest) -> HttpResponse:
    buttons = [
        (say("Add an instrument"), url("instrument-add")),
        (say("Add a reference standard"), f"{url('instrument-add')}?kind={STANDARD}"),
    ]
    return LongListing(
        "instruments",
        say("Instruments"),
        queries.STATE_ROWS,
        INSTRUMENT_COLUMNS,
        empty=say("No instrument is on record. Place one from the page of its station, or load a list under Files."),
        filters=filters.INSTRUMENT_FILTERS,
        search=filters.INSTRUMENT_SEARCH,
        optional_columns=[ListColumn.of(INSTRUMENTS[name]) for name in _OPTIONAL],
    ).respond(
        request,
        buttons=buttons if current_viewer().can_write else [],
        intro=say("The contract rules only the meters, so an instrument never changes the status of its station."),
        related=[
            (say("Tests of instruments"), url("instrument-tests")),
            (say("Tolerances and intervals"), url("instrument-settings")),
        ],
    )


def tests(request: HttpRequest) -> HttpResponse:
    return LongListing(
        "instrument-tests",
        say("Tests of instruments"),
        queries.PLACED_TEST_ROWS,
        TEST_COLUMNS,
        empty=say("No test is on record. Record one from the page of its instrument."),
        filters=filters.TEST_FILTERS,
        search=filters.TEST_SEARCH,
    ).respond(request)
