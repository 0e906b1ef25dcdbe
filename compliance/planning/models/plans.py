from uuid import uuid4

from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from common.messages import say
from compliance.labels import INSTRUMENT_TEST
from compliance.models import Instrument, Obligation
from compliance.planning.columns import STATE, WORK_KIND, State
from core.fields import choices_of
from core.models import Tracked
from core.parties.models import Party
from operations.models import Notice
from stations.models import Meter, Station
from stations.models.stations import side_field


class Join(models.ForeignObject):
    """A relation for queries only: no column, no constraint, and perhaps more than one row at the other end."""

    requires_unique_target = False


class Progress(models.TextChoices):
    TO_DO = "to_do"
    DONE = "done"
    # The work is no longer due, though it is not on record.
    LAPSED = "lapsed"


def subject_field(kind: str) -> str:
    return "for_instrument" if kind == INSTRUMENT_TEST else "for_meter"


class Plan(Tracked):
    """A date and a person for an obligation, or for an instrument's test.

    Stored obligations are rewritten on every change, so a plan names what is due rather than a row. It applies until
    that is no longer due, or its work is on record, dated `counts_from` or later: see `compliance.planning.progress`.

    A plan for a later series check has `applies_from`. It becomes the obligation's own plan once the due date has
    reached that day: see `compliance.planning.later`. Plans with the same station, date and person are one visit.

    A plan that is no draft is between the TSO and `with_dso`. `awaits` is the side whose turn it is: the planner's if
    the other party declined or gave an `offered_date`. `date_before` is the date that an accepted offer replaced.
    `counterpart` names the other party's person, and `attendee` is that person's account if there is one.

    `compliance.planning.states` derives `progress`, `ahead`, and the `serial`, `due` and `due_status` of the work. An
    instrument that has not failed has no `due_status`: that follows from `due` when it is read.

    The rules do not read plans. So this is not an `AtStation` and has no field `meter`: saving a row with either
    assesses the station again.
    """

    station = models.ForeignKey(Station, models.PROTECT, verbose_name=_("Station"), related_name="+")
    kind = models.CharField(_("Work"), max_length=16, choices=choices_of(WORK_KIND))
    for_meter = models.ForeignKey(Meter, models.CASCADE, verbose_name=_("Meter"), null=True, related_name="+")
    for_instrument = models.ForeignKey(
        Instrument, models.CASCADE, verbose_name=_("Instrument"), null=True, related_name="+"
    )
    made_for = models.DateField(_("Due"))
    counts_from = models.DateField(editable=False)
    date = models.DateField(_("Planned on"), db_index=True)
    person = models.ForeignKey(User, models.PROTECT, verbose_name=_("Person"), related_name="+")
    note = models.TextField(_("Remark"), blank=True)
    uid = models.UUIDField(default=uuid4, editable=False)
    applies_from = models.DateField(null=True, editable=False)
    pinned = models.BooleanField(_("Pinned"), default=False)

    state = models.CharField(
        _("Agreement on the date"), max_length=8, choices=choices_of(STATE), default=State.DRAFT.value
    )
    awaits = side_field(_("Awaiting an answer"), editable=False)
    offered_date = models.DateField(_("Date offered"), null=True, blank=True)
    reason = models.TextField(_("Reason"), blank=True)
    counterpart = models.CharField(_("The other party’s person"), max_length=100, blank=True)
    attendee = models.ForeignKey(User, models.PROTECT, null=True, editable=False, related_name="+")
    with_dso = models.ForeignKey(Party, models.SET_NULL, null=True, editable=False, related_name="+")
    proposed_at = models.DateTimeField(null=True, editable=False)
    answerer = models.ForeignKey(User, models.PROTECT, null=True, editable=False, related_name="+")
    date_before = models.DateField(null=True, editable=False)
    notice = models.ForeignKey(Notice, models.SET_NULL, null=True, editable=False, related_name="+")

    progress = models.CharField(max_length=6, choices=Progress, default=Progress.TO_DO, editable=False)
    ahead = models.PositiveSmallIntegerField(default=0, editable=False)
    serial = models.CharField(max_length=160, blank=True, editable=False)
    due = models.DateField(null=True, editable=False)
    due_status = models.CharField(max_length=10, blank=True, editable=False)

    # This joins all the station's obligations of this kind. `HAS_OBLIGATION` narrows them to the plan's own.
    obligation = Join(
        Obligation, models.DO_NOTHING, ["station", "kind"], ["station", "kind"], null=True, related_name="+"
    )

    party_path = "station__current_dso"
    write_lock = ""
    duplicate = "", say("This work has a plan already. Change that one.")
    derived_fields = frozenset(
        {"counts_from", "applies_from", "progress", "ahead", "serial", "due", "due_status"}
        | {"awaits", "attendee", "with_dso", "proposed_at", "answerer", "date_before", "notice"}
    )
    # A note can name people, and the station's next DSO may replace the plan and would then read the entry.
    secret_fields = frozenset({"note", "reason", "counterpart"})

    class Meta:
        verbose_name = _("Planned work")
        verbose_name_plural = _("Planned work")
        indexes = [
            # Without statistics, SQLite would prefer an index that starts with `progress` to the station's.
            models.Index(
                fields=["date", "kind", "station", "progress"],
                condition=models.Q(progress=Progress.TO_DO.value),
                name="open_plans_by_date",
            ),
            models.Index(
                fields=["due", "kind", "station", "progress", "ahead"],
                condition=models.Q(progress=Progress.TO_DO.value, ahead=0),
                name="next_plans_by_due",
            ),
            models.Index(
                fields=["station", "progress", "date", "kind", "due", "ahead", "person"], name="plans_by_station"
            ),
            models.Index(fields=["person", "progress", "date"], name="plans_by_person"),
            # It has all that tells visits apart, so that they are counted from it alone.
            models.Index(
                fields=["awaits", "date", "station", "person", "state", "offered_date", "date_before", "progress"],
                name="plans_to_answer",
            ),
        ]
        constraints = [
            models.UniqueConstraint(fields=["station", "kind", "for_meter"], name="one_plan_per_meter"),
            models.UniqueConstraint(
                fields=["station", "kind"],
                condition=models.Q(for_meter=None, for_instrument=None, applies_from=None),
                name="one_plan_per_station",
            ),
            models.UniqueConstraint(fields=["station", "applies_from"], name="one_plan_per_later_check"),
            models.UniqueConstraint(fields=["station", "for_instrument"], name="one_plan_per_instrument"),
        ]

    def __str__(self) -> str:
        return f"{self.station.code} · {self.date}"

    @property
    def subject(self) -> Meter | Instrument | None:
        return self.for_meter or self.for_instrument

    @property
    def side(self) -> str:
        """The planner's side."""
        return self.person.party.role

    @property
    def audit_topic(self) -> str:
        return f"station:{self.station_id}"
