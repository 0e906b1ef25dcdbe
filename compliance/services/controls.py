from typing import Any

from common.faults import Forbidden, Refused
from common.messages import say
from compliance.columns import check_control
from compliance.models import Control, Technique
from compliance.rules import Outcome
from compliance.rules.terms import BENCH_WORK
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


def save_control(batch: Batch, control: Control | None, values: dict[str, Any]) -> Control:
    if control:
        require_keeper(batch, control.meter)
    fields = picked(values, "date", "kind", "outcome", "bench", "accredited", "technique", "certificate")
    if "serial" in values:
        fields = {"meter": meter_named(batch, values["serial"])} | fields
        require_keeper(batch, fields["meter"])
    if control is None or "outcome" in fields:
        fields["outcome"] = fields.get("outcome") or Outcome.PASS.value
    differing = batch.differing(control, fields)
    check_control(*after(control, fields, "kind", "technique"))
    if "technique" in differing and fields["technique"]:
        fields["technique"] = _technique_named(batch, fields["technique"]).name
    if not batch.file and differing & {"meter", "date", "kind", "outcome"}:  # a file's rows are matched by key
        _check_once_a_day(control, *after(control, fields, "meter", "date", "kind", "outcome"))
    return batch.save(Control, control, fields)


def delete_control(batch: Batch, control: Control) -> None:
    require_keeper(batch, control.meter)
    batch.delete(control)


def _technique_named(batch: Batch, name: str) -> Technique:
    if technique := batch.find(Technique, name.casefold(), lambda: Technique.objects.filter(name__iexact=name).first()):
        return technique
    raise Refused.because(say("The technique “{name}” is not known.", name=name), "technique")


def _check_once_a_day(control: Control | None, meter: Any, day: Any, kind: str, outcome: str) -> None:
    """A file knows a control by serial, date and kind, so an export must not hold two: but for as found and as left."""
    if meter.pk is None:
        return
    others = Control.objects.filter(meter=meter, date=day, kind=kind).exclude(pk=control.pk if control else 0)
    outcomes = [outcome, *others.values_list("outcome", flat=True)]
    if len(outcomes) > 1 and not (kind in BENCH_WORK and sorted(outcomes) == [Outcome.FAIL, Outcome.PASS]):
        raise Refused.because(Control.duplicate[1], "date")
