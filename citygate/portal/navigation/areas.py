"""Where every page stands: seven areas for daily work, and apart from them the settings, the help and the account."""

from functools import partial

from citygate.portal.navigation.tree import Group, Page
from common.messages import say
from core.scope import Role

_for_writers = partial(Page, tab_from=Role.ENGINEER)
_for_the_admin = partial(Page, needs=Role.ADMIN)
_without_tab = partial(Page, tab_from=None)
_form = partial(Page, tab_from=None, needs=Role.ENGINEER)
_calendar = partial(Page, keeps=("dso", "kind", "mine"))
_history = partial(Page, keeps=("dso", "station", "region", "q"))

_TODAY = (Page("dashboard", say("Needs me")), _for_writers("my-day", say("My day")), Page("overview", say("Overview")))

_STATIONS = (
    Page(
        "stations",
        say("Stations"),
        also=("/changes/", "/lines/", "/volumes/", "/gas-qualities/", "/station-files/", "/recompression"),
    ),
    Page("map", say("Map")),
    Group(
        say("Meters"),
        (
            Page("meters", say("Standing meters"), also=("/placements/",)),
            Page("spares", say("Spare meters"), also=("/whereabouts/",)),
            Page("spare-needs", say("Spares for next year’s controls")),
            _form("meter-add", say("Add a meter")),
        ),
    ),
    Page("instruments", say("Instruments"), also=("/instrument-placements/", "/new/instrument/")),
    Page("conformities", say("Conformity of installations")),
    Page("proposals", say("Proposals"), also=("/parties/<str:code>/proposals/",)),
    Page("files", say("Files")),
    _form("station-add", say("Add a station")),
    _form("move-stations", say("Move stations"), needs=Role.ADMIN),
)

_COMPLIANCE = (
    Page("due", say("Due list")),
    Group(
        say("Planning"),
        (
            _calendar("planning", say("Month")),
            _calendar("planning-year", say("Year")),
            Page("planning-board", say("Planning board")),
            _calendar("plans", say("Planned work")),
            _for_writers("planning-runs", say("Plan the year")),
            _for_writers("plan-answers", say("Dates to agree")),
            _for_writers("technicians", say("Technicians")),
            _without_tab("absences", say("Absences")),
            Page("calendar-link", say("Calendar link")),
        ),
    ),
    Group(
        say("Work done"),
        (
            Page("series-checks", say("Series checks"), also=("/causes/", "/configurations/")),
            Page("controls", say("Controls"), also=("/attachments/",)),
            Page("instrument-tests", say("Tests of instruments")),
            Page("reports", say("Signed reports")),
            _for_writers("declared-checks", say("Declared series checks")),
        ),
    ),
    Page("answers", say("Answers")),
    Group(
        say("Cases"),
        (Page("cases", say("Failed series checks")), Page("control-cases", say("Meters found outside their limits"))),
    ),
    Group(
        say("Missing facts"),
        (
            Page("missing", say("Missing facts")),
            Page("rough-dates", say("Dates to sharpen")),
            Page("warnings", say("Warnings")),
            _form("missing-fill", say("Fill in many at once")),
        ),
    ),
    Group(
        say("Compliance history"),
        (
            _history("history", say("By year")),
            _history("lapses", say("Lapses")),
            Page("history-rate", say("Rate per month"), keeps=("dso",)),
        ),
    ),
)

_OPERATIONS = (
    Group(
        say("Incidents"),
        (
            Page("incidents", say("All incidents"), also=("/incident-attachments/",)),
            Page("incident-board", say("Live board")),
            Page("incident-times", say("Response times")),
            _form("incident-report", say("Report an incident")),
        ),
    ),
    Page("notices", say("Notices")),
    Group(
        say("On site"),
        (
            Page("visits", say("Visits")),
            Page("inspections", say("Inspections"), also=("/inspection-dates/",)),
            Page("index-readings", say("Index readings")),
        ),
    ),
    Page("schemes", say("Operating schemes"), also=("/scheme-problems/",)),
    Page("offtake-forecasts", say("Offtake forecasts")),
    Page("contact-sheets", say("Contact sheets"), also=("/recorded-calls/",)),
    _without_tab("contacts", say("Contacts")),
    _form("notice-add", say("Send a notice")),
)

_METERING = (
    Page("metering", say("Metering data")),
    Group(
        say("Series runs"),
        (Page("series-runs", say("Series runs to confirm")), Page("all-series-runs", say("All series runs"))),
    ),
    Page("flags", say("Flags")),
    Page("corrections", say("Energy corrections")),
    Group(
        say("Metering points"),
        (
            _for_writers("waiting-points", say("Waiting"), also=("/metering/points/<int:pk>/link/",)),
            _for_writers("linked-points", say("Linked")),
            _for_writers("set-aside-points", say("Set aside")),
        ),
    ),
    Page("access-points", say("Access points")),
    _for_writers("sequence-gaps", say("Sequence gaps")),
)

_REPORTS = (
    Page("costs", say("Costs")),
    Page("statements", say("Cost statements")),
    Group(
        say("Forecast"),
        (
            Page("forecast", say("Per year"), also=("/parties/<str:code>/unit-costs/",)),
            Page("forecast-work", say("Proposed work")),
            _for_writers("levelling", say("Level the controls")),
        ),
    ),
    Page("management-report", say("Management report")),
    Page("documents", say("Documents"), also=("/parties/",)),
    Page("audit", say("Audit trail")),
)

_MARKET = (
    Group(
        say("Allocation"),
        (
            Page("allocation-board", say("Monthly allocation")),
            Page("market-balances", say("Hourly balance")),
            Page("allocation-scheduled", say("Scheduled messages"), tso_only=True),
            _without_tab("load-profiles", say("Load profiles")),
        ),
    ),
    Group(
        say("Master data"),
        (
            Page("market-portfolios", say("Portfolios"), also=("/market/endings/",)),
            Page("market-points", say("Switches")),
            Page("market-connections", say("Points in the allocation")),
            Page("market-validities", say("Valid shippers")),
            Page("market-activities", say("DSOs on a GOS")),
        ),
    ),
    Group(
        say("Reconciliation"),
        (
            Page("reconciliation", say("Month"), also=("/market/rsinfo/",)),
            Page("rninfo-list", say("Accepted RNINFO")),
            Page("network-points", say("Network points")),
            Page("gas-prices", say("Gas prices")),
            Page("measurement-corrections", say("Measurement corrections")),
            Page("late-admissions", say("Late admissions")),
        ),
    ),
    Group(
        say("Transfer of energy"),
        (
            Page("toe-months", say("Months"), also=("/market/toe/",)),
            Page("toe-volumes", say("Volumes per access point")),
        ),
    ),
    Page("market-messages", say("Market messages")),
    Page("market-parties", say("Market parties")),
)

_SETTINGS = (
    Group(
        say("Access"),
        (
            Page("users", say("Users"), needs=Role.SPOC),
            Page("access-requests", say("Requests for access")),
            Page("access-review", say("Access review"), needs=Role.SPOC),
            Page("privacy-requests", say("Privacy"), also=("/privacy-requests/",)),
        ),
    ),
    Page("agreements", say("Agreements"), also=("/annex-versions/",)),
    Group(
        say("Reference data"),
        (
            Page("techniques", say("Techniques"), also=("/new/technique/",)),
            Page("meter-types", say("Meter types"), also=("/new/meter-type/",)),
            Page("benches", say("Test benches"), also=("/new/bench/",)),
            Page("instrument-settings", say("Tolerances and intervals"), also=("/new/instrument-setting/",)),
            Page("energy-prices", say("Energy prices"), also=("/new/energy-price/",)),
        ),
    ),
    _for_writers("custom-fields", say("Custom fields")),
    _for_writers("mappings", say("Saved mappings")),
    Group(
        say("Installation"),
        (
            _for_the_admin("outbox", say("Outbox")),
            _for_the_admin("market-switches", say("Market processes")),
            _for_the_admin("fleet-figures", say("Public figures")),
            _for_the_admin("admin:index", say("Administration")),
        ),
    ),
)

_HELP = (
    Page("help", say("Help desk")),
    Page("glossary", say("Glossary")),
    Page("announcements", say("Announcements")),
    Page("closing-days", say("Closing days")),
    Page("public", say("Public information")),
    Page("api:docs", say("API")),
    _without_tab("terms", say("Terms of use")),
)

_ACCOUNT = (Page("account", say("My account")), _without_tab("password", say("Change my password")))

DAILY = (
    Group(say("Today"), _TODAY, "today"),
    Group(say("Stations"), _STATIONS, "stations"),
    Group(say("Compliance"), _COMPLIANCE, "compliance"),
    Group(say("Operations"), _OPERATIONS, "operations"),
    Group(say("Metering"), _METERING, "metering"),
    Group(say("Costs and reports"), _REPORTS, "reports"),
    Group(say("Market"), _MARKET, "market"),
)
APART = (Group(say("Settings"), _SETTINGS), Group(say("Help"), _HELP), Group(say("My account"), _ACCOUNT))
