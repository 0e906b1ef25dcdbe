"""All that a phone keeps of the register, for one user."""

from collections.abc import Collection

from common.dates import today
from common.messages import Translator
from compliance.columns.instruments import STANDARD
from compliance.field.briefing import Briefings, heading
from compliance.field.gas_tables import compressibility_table
from compliance.field.visits import for_the_phone, visits_of
from compliance.models import Instrument
from compliance.services.gas import gas_on
from core.parties.columns import TSO
from core.scope import current_viewer
from core.ui.cells import url
from core.ui.rows import Row
from incidents.queries.parties import dispatchings


def phone_copy(asked_for: Collection[int], words: Translator) -> Row:
    """Return the viewer's near `visits` in full, and only the day and station of the `other_visits`."""
    viewer = current_viewer()
    everything = visits_of(viewer.user_id or 0)
    visits = for_the_phone(everything, asked_for)
    briefings, held = Briefings(visits, words), {visit.id for visit in visits}
    gas_of = {visit.id: gas_on(visit.station, today()) for visit in visits}
    gases = list(dict.fromkeys(gas_of.values()))
    return {
        "user": viewer.user_id,
        "day": today(),
        "language": words.language,
        "may_record": viewer.can_write,
        "may_check": viewer.can_write and viewer.is_tso,
        "visits": [
            briefings.of(visit) | {"gas": gases.index(gas_of[visit.id]), "sheet": url("visit-sheet", visit.id)}
            for visit in visits
        ],
        "other_visits": [heading(visit, words) for visit in everything if visit.id not in held],
        "gases": list(map(compressibility_table, gases)),
        "tolerances": briefings.tolerances,
        "standards": standards(),
        "dispatchings": whom_to_call({visit.station.current_dso_id for visit in visits if visit.date == today()}),
    }


def standards() -> list[str]:
    return sorted(Instrument.objects.filter(kind=STANDARD).values_list("serial", flat=True))


def whom_to_call(near_dsos: Collection[int | None]) -> list[Row]:
    """Return the dispatchings: the TSO's first, and then those of these DSOs."""
    rows = sorted(dispatchings(), key=lambda row: (row["side"] != TSO, row["party_id"] not in near_dsos))
    return [{"name": row["party_name"], "about": row["name"], "numbers": row["numbers"]} for row in rows]
