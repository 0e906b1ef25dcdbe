"""Saves controls, and the techniques and meter types that they are judged by."""

from collections import defaultdict
from functools import partial
from typing import Any

from common.faults import Forbidden, Refused
from common.messages import say
from compliance import emails
from compliance.columns import CONTROLS, METER_TYPES, check_control
from compliance.models import Control, MeterType, Technique
from compliance.models.signable import COUNTS
from compliance.rules import Outcome
from compliance.rules.terms import BENCH_WORK
from compliance.services.causes import lapse_acceptances
from compliance.services.rights import recorded_now, require_author, require_reason
from core.database import chunks
from core.edits import Edit
from core.parties.services import find_dso
from core.parties.sides import side_of
from core.rough_dates import rough_values
from core.scope import Viewer
from core.writing import Batch
from stations.services.lookups import meter_named, picked, require_keeper, values_after

# What the cause of its case was accepted for.
_AS_FOUND = {"meter", "date", "as_found", "qmax"}


def save_technique(batch: Batch, technique: Technique | None, values: dict[str, Any]) -> Technique:
    batch.require_writer()
    fields = picked(values, "accuracy", "tso_recognised_on", "dso_recognised_on")
    if "technique" in values:
        fields = {"name": values["technique"]} | fields
    if "dso" in values:
        fields["dso"] = find_dso(batch, values["dso"])
    differing = batch.differing(technique, fields)
    if technique and differing & {"name", "dso"}:
        message = say("Controls refer to a technique by its name and DSO, so those cannot change. Add another.")
        raise Refused.because(message, "technique" if "name" in differing else "dso")

    # The admin's file carries over what the parties agreed before the portal.
    if not (batch.viewer.is_admin and batch.file):
        theirs = "dso_recognised_on" if batch.viewer.is_tso else "tso_recognised_on"
        if theirs in differing:
            raise Forbidden.because(say("Each party recognises a technique only for itself."), theirs)
        if "accuracy" in differing and technique and getattr(technique, theirs):
            raise Forbidden.because(say("The other party has recognised the technique with this accuracy."), "accuracy")
    return batch.save(Technique, technique, fields)


def save_meter_type(batch: Batch, meter_type: MeterType | None, values: dict[str, Any]) -> MeterType:
    _require_tso(batch)
    fields = picked(values, *METER_TYPES.by_name)
    if not any(values_after(meter_type, fields, "technology", "make", "model")):
        raise Refused.because(say("Give a technology, a make or a model."), "technology")
    return batch.save(MeterType, meter_type, fields)


def delete_meter_type(batch: Batch, meter_type: MeterType) -> None:
    _require_tso(batch)
    batch.delete(meter_type)


def _require_tso(batch: Batch) -> None:
    batch.require_tso(say("The TSO keeps the limits of meter types."))


def save_control(batch: Batch, control: Control | None, values: dict[str, Any]) -> Control:
    """Stage a control. Forms and the API call `record_control` instead, which also signs a correction."""
    batch.require_writer()
    fields = picked(values, *(name for name in CONTROLS.by_name if name != "serial"))
    if "serial" in values:
        fields = {"meter": meter_named(batch, values["serial"])} | fields
    if control is None or "outcome" in fields:
        fields["outcome"] = fields.get("outcome") or Outcome.PASS.value
    differing = batch.differing(control, fields)
    check_control(*values_after(control, fields, "kind", "technique", "parts_replaced"))
    if "meter" in differing:
        require_keeper(batch, fields["meter"])
    if differing:
        if control:
            require_author(batch, control)
        require_reason(batch, control, values)
    if "meter" in differing and control and control.issued:
        raise Refused.because(
            say("A signed control cannot move to another meter. Void it, and record it there."), "serial"
        )
    if "technique" in differing and fields["technique"]:
        fields["technique"] = _technique_named(batch, fields["technique"]).name
    if control and differing & _AS_FOUND and not batch.is_new(control):
        lapse_acceptances(batch, control)
    fails_now = "outcome" in differing and fields["outcome"] == Outcome.FAIL
    if control is None:
        fields |= {"author": side_of(batch.viewer)} | recorded_now(batch)
    control = batch.save(Control, control, fields)
    if fails_now and emails.is_news(batch.file, control.date):
        batch.after_write(partial(emails.control_failed, control))
    if "as_found" in differing and emails.is_news(batch.file, control.date):
        batch.after_write(partial(emails.found_outside_limits, control))
    return control


def _technique_named(batch: Batch, name: str) -> Technique:
    if technique := batch.find(Technique, name.casefold(), lambda: Technique.objects.filter(name__iexact=name).first()):
        return technique
    raise Refused.because(say("The technique “{name}” is not known.", name=name), "technique")


def refuse_two_on_one_day(viewer: Viewer, edits: list[Edit]) -> None:
    """Refuse a second control of one kind for a meter on one day, except bench work that failed and then passed.

    It is a write listener, so that it holds under the lock and however a control gets its meter and day.
    """
    written = {
        (row.meter_id, row.date, row.kind)
        for edit in edits
        if isinstance(row := edit.instance, Control) and edit.new.keys() & {"meter", "date", "kind", "outcome"}
    }
    outcomes = defaultdict(list)
    for meters in chunks({meter for meter, _day, _kind in written}):
        for each in rough_values(Control.objects.filter(COUNTS, meter__in=meters), "meter", "date", "kind", "outcome"):
            outcomes[each["meter"], each["date"], each["kind"]].append(each["outcome"])
    for meter, day, kind in written:
        own = sorted(outcomes[meter, day, kind])
        if len(own) > 1 and not (kind in BENCH_WORK and own == [Outcome.FAIL, Outcome.PASS]):
            raise Refused.because(Control.duplicate[1], "date")
