"""Which terms a page explains, and the links that ask for them.

Such a link leads to the glossary, narrowed to its terms. `glossary.js` shows that in place.
"""

from functools import lru_cache
from html import escape

from django.utils.html import format_html
from django.utils.safestring import SafeString

from common.messages import Translator, say
from compliance.labels import INSTRUMENT_TEST
from compliance.rules import ObligationKind
from core.ui.cells import url

_OF_WORK: dict[str, str] = {
    ObligationKind.METER_CONTROL: "control,term",
    ObligationKind.STATION_CONTROL: "station-control,control",
    ObligationKind.SERIES_CHECK: "series-check,series-set-up",
    ObligationKind.CORRECTIVE: "corrective-work,in-doubt",
    INSTRUMENT_TEST: "instrument,reference-standard",
}

# The terms, and the URL names of the pages that explain them.
_PAGES = {
    "obligation,control,station-control,series-check,corrective-work,in-doubt,term,plan,our-reading": (
        "dashboard due station-due"
    ),
    "control,series-check,measuring-chain,line,swap,lapse,case,in-doubt,exempt": "station",
    "control,series-check,deviation,declared,void": "station-work",
    "series-run,flag,in-scope,exempt,normal-volume,energy-correction": "station-metering",
    "gos,ean,node,operator,metering-owner,series-set-up": (
        "station-details station-add station-edit change-add change-edit"
    ),
    "receiving-station,gos,ean,series-set-up,in-scope,exempt,in-doubt": "stations map",
    "notice,mop,operator": "station-operations notices notice-add schemes",
    "line,placement,swap,spare,index,term": "meters meter line-place placement-swap placement-remove placement-edit",
    "spare,whereabouts,revision,recalibration": "spares spare-needs",
    "instrument,converter,chromatograph,measuring-chain,reference-standard,as-found": (
        "instruments instrument instrument-place instrument-tests instrument-test-add uncertainty"
    ),
    "series-check,deviation,series-set-up,declared,case,in-doubt,void": (
        "series-checks series-check series-check-add declared-checks configuration-add drift"
    ),
    "control,revision,recalibration,in-service-check,as-found,term,void": "controls control control-add",
    "case,series-check,control,in-doubt,corrective-work": "cases control-cases",
    "finding,term,control,series-check,exempt,declared": "missing missing-fill warnings",
    "lapse,obligation,in-scope": "history lapses history-rate",
    "plan,obligation,control,series-check,technician": "planning planning-year planning-board plans plan planning-runs",
    "levelling,revision,control": "forecast levelling",
    "proposal,party": "proposals",
    "gas-quality,gcv,converter,normal-volume": "gas",
    "gos,infeed,gas-day,gcv,normal-volume,flag,weight": "metering station-data flags",
    "series-run,series-check,deviation": "series-runs all-series-runs",
    "energy-correction,ramp,case": "corrections correction correction-add",
    "point,node,ean,weight": "waiting-points linked-points set-aside-points",
    "access-point,nps-export,ean": "access-points",
    "allocation,gos,infeed,shipper,mia": "allocation-board market-balances market-portfolios",
    "reconciliation,allocation,shipper": "reconciliation",
    "spoc,party,dispatching": "users access-requests access-review contact-sheets",
}
TERMS_OF_PAGE = {page: terms for terms, pages in _PAGES.items() for page in pages.split()}


def _address(terms: str) -> str:
    return f"{url('glossary')}?terms={terms}"


@lru_cache(maxsize=512)
def page_link(page: str, words: Translator) -> SafeString:
    """Render the link beside a page's heading, if the page has terms to explain."""
    if page not in TERMS_OF_PAGE:
        return SafeString("")
    return format_html(
        '<link rel="stylesheet" href="/static/glossary.css"><script src="/static/glossary.js" defer></script>'
        '<a class="explain" href="{}" data-explains><span>{}</span></a>',
        _address(TERMS_OF_PAGE[page]),
        words(say("Explain the terms")),
    )


def explained_work(kind: str, label: str) -> SafeString:
    """Render a kind of work as a link to its explanation. The page must be in `TERMS_OF_PAGE`, for the script."""
    if kind not in _OF_WORK:
        return SafeString(escape(label))
    return SafeString(f'<a class="explained" href="{_address(_OF_WORK[kind])}" data-explains>{escape(label)}</a>')
