"""The template context of every page: the menu, the banners and the language."""

from functools import lru_cache, partial
from typing import Any

from django.conf import settings
from django.http import HttpRequest
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from accounts.helpdesk.banners import current_banners
from accounts.models import User
from common.messages import LANGUAGES, Translator, say
from core.scope import Role
from core.ui.cells import url
from core.ui.i18n import get_translator
from market.processes import Process
from market.switches import shows_path, switched_on

_MENU = {
    say("Compliance"): {
        "dashboard": say("Dashboard"),
        "due": say("Due list"),
        "cases": say("Cases"),
        "missing": say("Missing facts"),
        "warnings": say("Warnings"),
    },
    say("Operations"): {
        "incidents": say("Incidents"),
        "incident-board": say("Live board"),
        "notices": say("Notices"),
        "visits": say("Visits"),
        "inspections": say("Inspections"),
        "index-readings": say("Index readings"),
        "schemes": say("Operating schemes"),
        "offtake-forecasts": say("Offtake forecasts"),
        "contact-sheets": say("Contact sheets"),
    },
    say("Work"): {
        "my-day": say("My day"),
        "planning": say("Planning"),
        "series-checks": say("Series checks"),
        "controls": say("Controls"),
        "reports": say("Signed reports"),
        "answers": say("Answers"),
    },
    say("Metering"): {
        "metering": say("Metering data"),
        "series-runs": say("Series runs"),
        "flags": say("Flags"),
        "corrections": say("Energy corrections"),
        "waiting-points": say("Waiting to be linked"),
        "access-points": say("Access points"),
        "sequence-gaps": say("Sequence gaps"),
    },
    say("Market"): {
        "allocation-board": say("Monthly allocation"),
        "market-balances": say("Hourly balance"),
        "market-portfolios": say("Portfolios"),
        "market-points": say("Switches"),
        "market-validities": say("Valid shippers"),
        "market-activities": say("DSOs on a GOS"),
        "reconciliation": say("Reconciliation"),
        "toe-months": say("Transfer of energy"),
        "market-messages": say("Market messages"),
        "market-parties": say("Market parties"),
    },
    say("Money"): {"costs": say("Costs"), "statements": say("Cost statements"), "forecast": say("Forecast")},
    say("Register"): {
        "stations": say("Stations"),
        "meters": say("Meters"),
        "spares": say("Spare meters"),
        "instruments": say("Instruments"),
        "custom-fields": say("Custom fields"),
        "files": say("Files"),
        "proposals": say("Proposals"),
        "documents": say("Documents"),
        "agreements": say("Agreements"),
    },
    say("Access"): {
        "users": say("Users"),
        "access-requests": say("Requests for access"),
        "access-review": say("Access review"),
        "privacy-requests": say("Privacy"),
    },
    say("More"): {
        "techniques": say("Techniques"),
        "benches": say("Test benches"),
        "meter-types": say("Meter types"),
        "audit": say("Audit trail"),
        "help": say("Help"),
        "api:docs": say("API"),
        "outbox": say("Outbox"),
        "market-switches": say("Market processes"),
        "admin:index": say("Administration"),
    },
}
# The least role that an item is shown to.
_NEEDS = {
    **dict.fromkeys(("users", "access-review"), Role.SPOC),
    **dict.fromkeys(("outbox", "market-switches", "admin:index"), Role.ADMIN),
}
# Pages that stand under an item of the menu.
_PART_OF = {
    **dict.fromkeys(("station", "drift", "placement", "uncertainty", "station-documents", "conformities"), "stations"),
    **dict.fromkeys(("instrument", "instrument-test", "instrument-tests", "instrument-settings"), "instruments"),
    "spare-needs": "spares",
    "control-cases": "cases",
    **dict.fromkeys(("correction", "energy-prices"), "corrections"),
    "share-flag": "flags",
    **dict.fromkeys(("planning-year", "plans", "plan", "calendar-link"), "planning"),
    **dict.fromkeys(("planning-board", "visit-move", "planning-runs", "planning-run"), "planning"),
    **dict.fromkeys(("plans-pin", "plans-unpin", "plans-delete", "plans-propose", "plans-withdraw"), "planning"),
    **dict.fromkeys(("planning-run-work", "planning-run-trips", "planning-run-unplaced"), "planning"),
    **dict.fromkeys(("plan-answers", "technicians", "absences"), "planning"),
    **dict.fromkeys(("plan-many", "history", "history-rate", "lapses"), "due"),
    **dict.fromkeys(("levelling", "levelling-plans"), "forecast"),
    **{page: f"{page}s" for page in ("meter", "file", "control", "series-check", "statement", "cost")},
    **dict.fromkeys(("file-undo", "file-mapping", "mappings"), "files"),
    "forecast-work": "forecast",
    **{page: f"{page}s" for page in ("notice", "inspection", "scheme")},
    "station-operations": "stations",
    **dict.fromkeys(("incident", "incident-report", "incident-times"), "incidents"),
    **dict.fromkeys(("contact-sheet", "contacts"), "contact-sheets"),
    **{
        f"{subject}-{page}": "metering"
        for subject in ("gos", "station", "node", "line", "access-point", "point")
        for page in ("data", "files", "totals")
    },
    **dict.fromkeys(("linked-points", "set-aside-points"), "waiting-points"),
    "all-series-runs": "series-runs",
    "message": "outbox",
    "market-message": "market-messages",
    **dict.fromkeys(("toe-month", "toe-volumes"), "toe-months"),
    **dict.fromkeys(("reconciliation-shipper", "rninfo-list", "rninfo", "network-points"), "reconciliation"),
    **dict.fromkeys(("gas-prices", "measurement-corrections", "late-admissions"), "reconciliation"),
    **dict.fromkeys(
        ("allocation-month", "allocation-hours", "allocation-scheduled", "load-profiles"), "allocation-board"
    ),
    "market-connections": "market-points",
    **dict.fromkeys(("market-balance", "market-balance-shares"), "market-balances"),
    **dict.fromkeys(("proposal", "proposals-review", "declared-checks"), "proposals"),
    **{page: f"{page}s" for page in ("user", "access-request", "privacy-request")},
    "agreement": "agreements",
    **dict.fromkeys(("recompression", "map"), "stations"),
    **dict.fromkeys(("announcements", "closing-days", "fleet-figures", "public"), "help"),
}
# Banners show only where people start or spend all day, which spares the other pages a query.
_WITH_BANNERS = ("sign-in", "dashboard", "incident-board")


def context(request: HttpRequest) -> dict[str, Any]:
    words = get_translator()
    shared = {"demo": bool(settings.DEMO_PASSWORD), "language": words.language, "languages": LANGUAGES.items()}
    user = getattr(request, "user", None)
    page = request.resolver_match.view_name if request.resolver_match else ""
    if page in _WITH_BANNERS:
        shared["banners"] = partial(current_banners, words, signed_in=isinstance(user, User))
    if not isinstance(user, User):
        return shared
    viewer = user.viewer()
    return shared | {"viewer": viewer, "menu": _menu(words, viewer.role, _PART_OF.get(page, page), switched_on())}


@lru_cache(maxsize=512)
def _menu(words: Translator, role: str, page: str, on: frozenset[Process]) -> SafeString:
    held = Role.values[: Role.values.index(role) + 1]

    def links(own: dict[str, Any]) -> SafeString:
        visible = (name for name in own if _NEEDS.get(name, Role.READER) in held and shows_path(url(name), on))
        items = ((url(name), "page" if name == page else "false", words(own[name])) for name in visible)
        return format_html_join("", '<li><a href="{}" aria-current="{}">{}</a></li>', items)

    group = "<details{}><summary>{}</summary><ul>{}</ul></details>"
    groups = (
        format_html(group, " open" if index == 0 or page in own else "", words(title), items)
        for index, (title, own) in enumerate(_MENU.items())
        if (items := links(own))
    )
    return SafeString("".join(groups))
