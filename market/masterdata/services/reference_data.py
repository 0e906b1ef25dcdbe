"""Saves the master data that the TSO enters by hand."""

from datetime import date
from typing import Any, TypeVar

from django.utils import timezone

from common.dates import require_in_order
from common.faults import Refused
from common.messages import say
from common.types import Values
from core.parties.models import Party
from core.parties.services import find_dso
from core.writing import Batch
from market import switches
from market.masterdata.models import Activity, Connection, Declaration, Validity
from market.masterdata.periods import Period
from market.models import MarketRole, Participant
from market.processes import Edition, Process
from market.services import require_tso
from stations.models import Gos

Dated = TypeVar("Dated", Validity, Activity)


def save_validity(batch: Batch, validity: Validity | None, values: Values) -> Validity:
    require_tso(batch, Process.ALLOCATION)
    fields = dict(values)
    if "shipper" in values:
        fields["shipper"] = Participant.objects.filter(role=MarketRole.SHIPPER, gln=values["shipper"]).first()
        if fields["shipper"] is None:
            raise Refused.because(say("No shipper has GLN {gln}.", gln=values["shipper"]), "shipper")
    if "gos" in values:
        fields["gos"] = _gos(values["gos"]) if values["gos"] else None
    if fields.get("gos") and "gos" in batch.differing(validity, fields) and switches.edition() == Edition.MIG6:
        raise Refused.because(say("In MIG 6 a shipper is valid on all GOS. Leave this empty."), "gos")
    return _save_period(batch, Validity, validity, fields, ("shipper", "gos"))


def save_activity(batch: Batch, activity: Activity | None, values: Values) -> Activity:
    require_tso(batch, Process.ALLOCATION)
    fields = dict(values)
    if "dso" in values:
        fields["dso"] = find_dso(batch, values["dso"])
    if "gos" in values:
        fields["gos"] = _gos(values["gos"])
    # A DSO reads the audit entries of its row, which would name the other.
    if activity and "dso" in batch.differing(activity, fields):
        raise Refused.because(say("A period cannot move to another DSO. Add it there."), "dso")
    return _save_period(batch, Activity, activity, fields, ("dso", "gos"))


def remove_period(batch: Batch, row: Validity | Activity) -> None:
    """Delete a period. Lines that were accepted because of it stay."""
    require_tso(batch, Process.ALLOCATION)
    batch.delete(row)


def save_connection(batch: Batch, connection: Connection, values: Values) -> Connection:
    """Close a point, open it again, or turn it from offtake into production or back."""
    require_tso(batch, Process.ALLOCATION)
    return batch.save(Connection, connection, dict(values))


def end_all(batch: Batch, values: Values) -> Declaration:
    """End all of a DSO's data on one subject from a month on. No message can do that: an empty one is refused."""
    require_tso(batch, Process.ALLOCATION)
    dso, subject, month = find_dso(batch, values["dso"]), values["subject"], values["month"]

    def require_none_sent() -> None:
        if Declaration.objects.filter(dso=dso, subject=subject, month__gte=month).exclude(file="").exists():
            message = say("The DSO has sent these for this month or a later one. Choose a later month.")
            raise Refused.because(message, "month")

    batch.check(require_none_sent)
    return declare(batch, dso, subject, month, None, "")


def declare(batch: Batch, dso: Party, subject: str, month: date, gos: Gos | None, file: str) -> Declaration:
    key = {"dso": dso, "subject": subject, "month": month, "gos": gos}
    return batch.save(
        Declaration, Declaration.objects.filter(**key).first(), key | {"file": file, "at": timezone.now()}
    )


def _gos(ean: str) -> Gos:
    if len(found := Gos.objects.filter(ean=ean)) != 1:
        raise Refused.because(say("No single GOS has EAN {ean}.", ean=ean), "gos")
    return found[0]


def _save_period(
    batch: Batch, model: type[Dated], row: Dated | None, fields: dict[str, Any], key: tuple[str, ...]
) -> Dated:
    after = {name: fields.get(name, getattr(row, name, None)) for name in (*key, "first_day", "last_day")}
    period = Period.of(after.pop("first_day"), after.pop("last_day"))
    require_in_order(period.first, period.last, "last_day")

    def require_no_overlap() -> None:
        for other in model.objects.filter(**after).exclude(pk=row.pk if row else 0):
            if period.shared_with(Period.of(other.first_day, other.last_day)):
                text = say(
                    "The period from {date} has some of these days already. Edit that one.", date=other.first_day
                )
                raise Refused.because(text, "first_day")

    batch.check(require_no_overlap)
    return batch.save(model, row, fields)
