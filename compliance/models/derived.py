"""Today's assessment and the past, stored for speed. Only `compliance.assessments` writes these, from the facts."""

from django.db import models

from compliance.models.series import SeriesCheck
from compliance.models.stock import Whereabouts
from compliance.models.work import Control
from core.fields import MessageField, ScaledDecimalField
from core.models import Private
from core.parties.models import Party
from core.rough_dates import PrecisionField, RoughDateField
from stations.models import Meter, Placement, Station


class Standing(Private):
    """A station's stored status.

    It holds from `assessed_on` up to but not including `lapses_on`, which has nothing to do with a `Lapse`. `urgency`
    orders the statuses. `years` has a letter for each year's result, from this year back. The station's history is
    known from `records_from`.
    """

    station = models.OneToOneField(Station, models.DO_NOTHING, primary_key=True, related_name="standing")
    status = models.CharField(max_length=10)
    urgency = models.PositiveSmallIntegerField()
    in_doubt = models.BooleanField()
    next_due = models.DateField(null=True)
    assessed_on = models.DateField(db_index=True)
    lapses_on = models.DateField(db_index=True)
    times_late = models.PositiveIntegerField(default=0)
    records_from = models.DateField(null=True)
    years = models.TextField(default="")

    party_path = "station__current_dso"

    class Meta:
        indexes = [models.Index(fields=["status", "in_doubt", "station"], name="standings_to_count")]

    def __str__(self) -> str:
        return self.status


class AboutStation(Private):
    """Base for a derived row of a station. `meter` and `serial` are empty if it concerns the station as a whole."""

    station = models.ForeignKey(Station, models.DO_NOTHING, related_name="+")
    meter = models.ForeignKey(Meter, models.DO_NOTHING, null=True, related_name="+")
    serial = models.CharField(max_length=160, blank=True)

    party_path = "station__current_dso"

    class Meta:
        abstract = True


class Obligation(AboutStation):
    """Work that is due. If it runs from a rough date, `rough_start` is that, and `rough_serial` the meter it is of."""

    line = models.CharField(max_length=20, blank=True)
    kind = models.CharField(max_length=16)
    due = models.DateField()
    year = models.PositiveSmallIntegerField()
    status = models.CharField(max_length=10)
    reason = MessageField()
    rough_start = models.CharField(max_length=10, blank=True)
    rough_serial = models.CharField(max_length=160, blank=True)

    class Meta:
        indexes = [
            models.Index(fields=["due", "kind"], name="obligations_by_due"),
            models.Index(fields=["status", "due"], name="obligations_by_status"),
            models.Index(fields=["status", "year", "kind", "station"], name="obligations_per_year"),
            models.Index(fields=["station", "kind", "due", "meter"], name="obligations_for_plans"),
            models.Index(fields=["station"], condition=~models.Q(rough_start=""), name="rough_obligations"),
        ]

    def __str__(self) -> str:
        return f"{self.kind} {self.due}"


class Lapse(AboutStation):
    """A time that an obligation was overdue, or still is. With `rough`, it rests on a rough date."""

    kind = models.CharField(max_length=16)
    due = models.DateField(db_index=True)
    overdue_from = models.DateField()
    done_on = models.DateField(null=True)
    ended_by = models.CharField(max_length=10, blank=True)
    rough = models.BooleanField()

    def __str__(self) -> str:
        return f"{self.kind} {self.due}"


class Spell(Private):
    """The months at whose end a station was in scope, in one state and with one DSO. The running month ends today.

    They run from `first_month` up to but not including `until_month`, as `compliance.history.stored` numbers them.
    """

    station = models.ForeignKey(Station, models.DO_NOTHING, related_name="+")
    dso = models.ForeignKey(Party, models.DO_NOTHING, related_name="+")
    state = models.CharField(max_length=12)
    first_month = models.PositiveIntegerField()
    until_month = models.PositiveIntegerField()

    party_path = "station__current_dso"

    class Meta:
        indexes = [models.Index(fields=["until_month", "dso", "state", "first_month"], name="spells_per_month")]

    def __str__(self) -> str:
        return self.state

    @classmethod
    def visible_to(cls, dso_id: int) -> models.Q:
        """A station's months under an earlier DSO are part of that DSO's rate, which this one may not see."""
        return models.Q(dso=dso_id, station__current_dso=dso_id)


class Finding(AboutStation):
    """A missing fact or a warning about a station. `urgency` orders the codes."""

    placement = models.ForeignKey(Placement, models.DO_NOTHING, null=True, related_name="+")
    code = models.CharField(max_length=32)
    urgency = models.PositiveSmallIntegerField(db_index=True)
    message = MessageField()

    class Meta:
        indexes = [models.Index(fields=["code", "station"], name="findings_by_code")]

    def __str__(self) -> str:
        return self.code


class Case(Private):
    """The follow-up of a failed series check. For each meter it says whether it is still in doubt, and why."""

    series_check = models.OneToOneField(SeriesCheck, models.DO_NOTHING, primary_key=True, related_name="case")
    station = models.ForeignKey(Station, models.DO_NOTHING, related_name="+")
    status = models.CharField(max_length=10)
    deadline = models.DateField(null=True)
    closed_on = RoughDateField(null=True)
    closed_on_precision = PrecisionField()
    doubt_a = models.BooleanField()
    state_a = MessageField()
    doubt_b = models.BooleanField()
    state_b = MessageField()
    remedy = MessageField(null=True)

    party_path = "station__current_dso"

    def __str__(self) -> str:
        return self.status


class ControlCase(Private):
    """The follow-up of a control that found a meter outside its limits, at the line where it had last measured.

    `error` is the worst one as found, in percent.
    """

    control = models.OneToOneField(Control, models.DO_NOTHING, primary_key=True, related_name="case")
    station = models.ForeignKey(Station, models.DO_NOTHING, related_name="+")
    placement = models.ForeignKey(Placement, models.DO_NOTHING, related_name="+")
    error = ScaledDecimalField(places=4)
    status = models.CharField(max_length=10)
    deadline = models.DateField(null=True)
    closed_on = models.DateField(null=True)
    remedy = MessageField(null=True)

    party_path = "station__current_dso"

    def __str__(self) -> str:
        return self.status


class Spare(Private):
    """The condition of a meter that stands on no line, and its `whereabouts` in force.

    Without those, `state` follows from its history, and `last_seen` is the day of its last removal or control. Its
    term would end on `term_end` or `series_term_end`, by the station's set-up. Those are empty if that is not known.
    """

    meter = models.OneToOneField(Meter, models.DO_NOTHING, primary_key=True, related_name="spare")
    in_doubt = models.BooleanField()
    condition = MessageField()
    whereabouts = models.ForeignKey(Whereabouts, models.DO_NOTHING, null=True, related_name="+")
    state = models.CharField(max_length=20)
    last_seen = models.DateField(null=True)
    term_end = models.DateField(null=True)
    series_term_end = models.DateField(null=True)

    party_path = "meter__keeper"

    def __str__(self) -> str:
        return str(self.condition)
