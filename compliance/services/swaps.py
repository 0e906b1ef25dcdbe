from dataclasses import replace
from functools import partial

from common.dates import today
from common.faults import Fault, Place, Refused
from common.messages import say
from common.rough_dates import earliest
from common.types import Values
from compliance.columns import CONTROLS, COSTS, REFERENCE
from compliance.columns.stock import WHEREABOUTS
from compliance.models import Whereabouts
from compliance.rules import ControlKind
from compliance.services.attachments import attach
from compliance.services.controls import save_control
from compliance.services.costs import save_cost
from compliance.stock.services import stage_whereabouts
from core.scope import unscoped
from core.writing import Batch, commit
from formats.tables.kinds import Date
from operations.services.readings import ask_about_handovers
from stations.columns import HANDOVER, INSTALLED_ON, METER_DETAILS, NEW_OR_SPARE
from stations.models import Meter, Placement
from stations.services import remove_meter, swap_meter
from stations.services.lookups import picked

DAY = INSTALLED_ON.but(kind=Date(any_time=True), label=say("Day of the swap"), may_be_empty=False, help=None)
CERTIFICATE = CONTROLS["certificate"]
COST = (COSTS["amount"].but(required=False, help=None), COSTS["paid_by"].but(required=False), REFERENCE)
# What becomes of the meter that is taken out.
AFTERWARDS = (
    WHEREABOUTS["state"].but(required=False),
    *(WHEREABOUTS[name] for name in ("bench", "location", "order_number", "expected_on")),
)
SWAP_COLUMNS = (DAY, NEW_OR_SPARE, *METER_DETAILS, *HANDOVER, *AFTERWARDS, CERTIFICATE, *COST)


def replace_meter(placement: Placement, values: Values) -> Placement:
    """Swap the meter, with the new one's factory certificate and the cost if they are given: all of that, or none."""
    try:
        return commit(stage_swap, placement, values).row
    except Refused as refusal:
        refusal.faults = _at_the_day(refusal.faults)
        raise


def take_out(batch: Batch, placement: Placement, values: Values) -> None:
    """Take a meter out without another coming in, and record what becomes of it."""
    remove_meter(batch, placement, values["removed_on"], values)
    _stage_afterwards(batch, placement, values)
    ask_about_handovers(batch)


def _stage_afterwards(batch: Batch, placement: Placement, values: Values) -> None:
    given = picked(values, *(column.name for column in AFTERWARDS))
    if any(given.values()):
        assert placement.removed_on
        day, entry = earliest(placement.removed_on), {column.name: column.kind.empty for column in AFTERWARDS} | given
        # A file that takes a removal back leaves its entry.
        left = Whereabouts.objects.filter(meter=placement.meter, since=day, state=entry["state"]).first()
        stage_whereabouts(batch, left, entry | {"serial": placement.meter.serial, "from": day})


def stage_swap(batch: Batch, placement: Placement, values: Values) -> Placement:
    day = values["installed_on"]
    incoming = swap_meter(batch, placement, day, values)
    _stage_afterwards(batch, placement, values)
    ask_about_handovers(batch)
    if values.get("certificate") or values.get("attachment"):
        if not batch.is_new(incoming.meter):
            batch.check(partial(_require_no_history, incoming.meter))
        about = {
            "serial": incoming.meter.serial,
            "date": min(day, today()),
            "kind": ControlKind.INITIAL_VERIFICATION.value,
        }
        control = save_control(batch, None, about | picked(values, "certificate"))
        if values.get("attachment"):
            attach(batch, control, values["attachment"])
    if values.get("amount") is not None or values.get("paid_by") or values.get("reference"):
        for name in ("amount", "paid_by"):
            if values.get(name) in (None, ""):
                raise Refused.because(say("A cost needs its amount and who paid it."), name)
        about = {"station": placement.station.code, "date": day, "kind": "replacement"}
        save_cost(batch, None, about | picked(values, "amount", "paid_by", "reference"))
    batch.questions = _at_the_day(batch.questions)
    return incoming


def _require_no_history(meter: Meter) -> None:
    with unscoped():
        if meter.placements.exists() or meter.controls.exists():
            message = say("This meter has a history, so this is no factory certificate. Record a control on its page.")
            raise Refused.because(message, "certificate")


def _at_the_day(faults: list[Fault]) -> list[Fault]:
    """Move faults about the removal date or the cost's date to the swap's one date field."""
    day = Place(column=DAY.name)
    return [
        replace(each, place=day) if each.place.column in ("removed_on", "date", "from") else each for each in faults
    ]
