from typing import Any

from common.faults import Forbidden, Refused
from common.messages import say
from compliance.columns import CONTROLS, METER_TYPES, check_control
from compliance.models import Control, MeterType, Technique
from compliance.rules import Outcome
from compliance.rules.terms import BENCH_WORK
from compliance.services.rights import recorded_now, require_author, require_reason
from parties.services import find_dso
from parties.writing import Batch
from stations.services.lookups import after, meter_named, picked, require_keeper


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
    if not any(after(meter_type, fields, "technology", "make", "model")):
        raise Refused.because(say("Give a technology, a make or a model."), "technology")
    return batch.save(MeterType, meter_type, fields)


def delete_meter_type(batch: Batch, meter_type: MeterType) -> None:
    _require_tso(batch)
    batch.delete(meter_type)


def _require_tso(batch: Batch) -> None:
    batch.require_tso(say("The TSO keeps the limits of meter types."))


def save_control(batch: Batch, control: Control | None, values: dict[str, Any]) -> Control:
    """Through `recording`, unless it comes from a file."""
    if control:
        require_author(batch, control)
    fields = picked(values, *(name for name in CONTROLS.by_name if name != "serial"))
    if "serial" in values:
        fields = {"meter": meter_named(batch, values["serial"])} | fields
        require_keeper(batch, fields["meter"])
    if control is None or "outcome" in fields:
        fields["outcome"] = fields.get("outcome") or Outcome.PASS.value
    differing = batch.differing(control, fields)
    check_control(*after(control, fields, "kind", "technique", "parts_replaced"))
    if differing:
        require_reason(batch, control, values)
    if "meter" in differing and control and control.issued:
        raise Refused.because(
            say("A signed control cannot move to another meter. Void it, and record it there."), "serial"
        )
    if "technique" in differing and fields["technique"]:
        fields["technique"] = _technique_named(batch, fields["technique"]).name
    if not batch.file and differing & {"meter", "date", "kind", "outcome"}:  # a file's rows are matched by key
        _check_once_a_day(control, *after(control, fields, "meter", "date", "kind", "outcome"))
    return batch.save(Control, control, fields if control else fields | recorded_now(batch))


def _technique_named(batch: Batch, name: str) -> Technique:
    if technique := batch.find(Technique, name.casefold(), lambda: Technique.objects.filter(name__iexact=name).first()):
        return technique
    raise Refused.because(say("The technique “{name}” is not known.", name=name), "technique")


def _check_once_a_day(control: Control | None, meter: Any, day: Any, kind: str, outcome: str) -> None:
    """A file knows a control by serial, date and kind, so an export must not hold two: but for as found and as left."""
    if meter.pk is None:
        return
    others = Control.objects.filter(voided=False, meter=meter, date=day, kind=kind).exclude(
        pk=control.pk if control else 0
    )
    outcomes = [outcome, *others.values_list("outcome", flat=True)]
    if len(outcomes) > 1 and not (kind in BENCH_WORK and sorted(outcomes) == [Outcome.FAIL, Outcome.PASS]):
        raise Refused.because(Control.duplicate[1], "date")
