"""The columns of the balance's pages and exports."""

from dataclasses import replace

from common.messages import Message, say
from core.ui.cells import ListColumn, badge, url
from core.ui.listing import Listing
from core.ui.selection import Filter
from market.allocation.hourly.queries import GOS_ROWS, STATES
from market.processes import Edition
from metering.views.data.cells import MomentColumn

_STYLES = {"complete": "ok", "no_infeed": "no_data", "no_profile": "no_data"}
_TITLE = say("Hourly balance")
_TEMPLATE = "market/allocation/balance.html"


def _energy(name: str, label: Message) -> ListColumn:
    return ListColumn(name, say("{label} ({unit})", label=label, unit="kWh"), style="number")


_START = MomentColumn("start", say("From"), style="date")
_METERED, _PRODUCTION = _energy("metered", say("Metered")), _energy("production", say("Local production"))
_REPLACED = ListColumn("replaced", say("Replacement values"), labels={True: say("Yes"), False: say("No")})

GOSES = Listing(
    "gos",
    _TITLE,
    GOS_ROWS,
    (
        ListColumn("name", say("Aggregated station (GOS)"), link=lambda row: url("market-balance", row["id"])),
        ListColumn("ean", say("EAN of the GOS")),
    ),
    say("There is no GOS yet. Name one for each station in the register."),
    search=("name", "ean"),
)
PER_SHIPPER = (
    ListColumn("dso", say("DSO")),
    ListColumn("shipper_name", say("Shipper")),
    ListColumn("shipper", say("GLN")),
    _METERED,
    _energy("profiled", say("Profiled")),
    _energy("energy", say("Allocated")),
    _PRODUCTION,
    _REPLACED,
)
SHARES = Listing(
    "balance-shares",
    _TITLE,
    GOS_ROWS,
    (_START, *PER_SHIPPER),
    say("There are no shares in this period. They need infeed, and a portfolio or a metered point."),
    search=("dso", "shipper", "shipper_name"),
    template=_TEMPLATE,
)


def totals(edition: Edition) -> Listing:
    is_mig6 = edition == Edition.MIG6
    state = ListColumn(
        "state",
        say("Status"),
        labels=STATES,
        html=lambda row, words: badge(_STYLES.get(row["state"], "warning"), words(STATES[row["state"]])),
    )
    return Listing(
        "balance",
        _TITLE,
        GOS_ROWS,
        (
            _START,
            _energy("infeed", say("Infeed")),
            _PRODUCTION,
            _METERED,
            _energy("rlp0", say("RLP0") if is_mig6 else say("For the profiles")),
            *([] if is_mig6 else [ListColumn("grf", say("GRF"), style="number")]),
            _energy("residue", say("Residue")),
            state,
            replace(_REPLACED, on_page=False),
            replace(_REPLACED, name="invalid_shipper", label=STATES["invalid_shipper"], on_page=False),
        ),
        say("Your DSO is not active on this GOS in this period."),
        filters=(Filter("state", say("Status"), choices=STATES),),
        template=_TEMPLATE,
    )
