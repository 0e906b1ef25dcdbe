from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import ACCOUNTS_LOCK, Ground, User
from accounts.people.columns import CORRECTION, PRIVACY_KINDS
from common.messages import say
from core.fields import choices_of
from core.models import Tracked
from core.parties.columns import LANGUAGE
from core.parties.models import Party
from core.scope import Role


class Numbered(Tracked):
    """A row that is labelled by its id, because a name in the audit trail's labels could not be erased."""

    write_lock = ACCOUNTS_LOCK

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"#{self.pk}"


class Block(Numbered):
    """The record of one block. `User.blocked_for` says whether one is in force."""

    user = models.ForeignKey(User, models.PROTECT, verbose_name=_("User"), related_name="+")
    ground = models.CharField(_("Ground for blocking"), max_length=10, choices=Ground)
    note = models.TextField(_("Note"), blank=True)
    at = models.DateTimeField(_("Blocked on"), default=timezone.now)
    lifted_at = models.DateTimeField(_("Unblocked on"), null=True)

    party_path = "user__party"
    secret_fields = frozenset({"note"})

    class Meta:
        verbose_name = _("Block of an account")
        verbose_name_plural = _("Blocks of accounts")

    @property
    def audit_topic(self) -> str:
        return f"user:{self.user_id}"


class Decision(models.TextChoices):
    OPEN = "open", _("Open")
    GRANTED = "granted", _("Granted")
    DECLINED = "declined", _("Declined")


class AccessRequest(Numbered):
    """A request to register someone as a user.

    With `for_tso` it waits for the admin, and otherwise for the party's SPOCs. Either may decide.
    """

    party = models.ForeignKey(Party, models.PROTECT, verbose_name=_("Party"), related_name="+")
    name = models.CharField(_("Name"), max_length=100)
    email = models.EmailField(_("E-mail address"))
    mobile = models.CharField(_("Mobile number"), max_length=20)
    role = models.CharField(_("Role"), max_length=8, choices=Role)
    language = models.CharField(_("Language"), max_length=2, choices=choices_of(LANGUAGE), blank=True)
    remark = models.TextField(_("Remark"), blank=True)
    received_on = models.DateField(_("Received"))
    asked_by = models.ForeignKey(User, models.PROTECT, verbose_name=_("Asked by"), related_name="+")
    for_tso = models.BooleanField()
    status = models.CharField(_("Status"), max_length=8, choices=Decision, default=Decision.OPEN)
    reason = models.TextField(_("Reason"), blank=True)
    decided_on = models.DateField(_("Decided on"), null=True)
    user = models.ForeignKey(User, models.PROTECT, verbose_name=_("User"), null=True, related_name="+")

    party_path = "party"
    duplicate = "email", say("A request for this e-mail address is open already.")
    derived_fields = frozenset({"asked_by", "for_tso", "user"})
    secret_fields = frozenset({"remark", "reason"})
    personal_fields = frozenset({"name", "email", "mobile"})

    class Meta:
        verbose_name = _("Request for access")
        verbose_name_plural = _("Requests for access")
        constraints = [
            models.UniqueConstraint(
                fields=["party", "email"], condition=models.Q(status=Decision.OPEN), name="access_asked_once"
            )
        ]

    @property
    def audit_topic(self) -> str:
        return f"access-request:{self.pk}"


class PrivacyRequest(Numbered):
    """A user's correction, which the party's SPOCs answer, or objection, which only the TSO's admin sees."""

    user = models.ForeignKey(User, models.PROTECT, verbose_name=_("User"), related_name="+")
    kind = models.CharField(_("Kind"), max_length=10, choices=choices_of(PRIVACY_KINDS))
    text = models.TextField(_("Text"))
    received_on = models.DateField(_("Received"))
    answer = models.TextField(_("Answer"), blank=True)
    answered_on = models.DateField(_("Answered on"), null=True)

    # An objection belongs to no party, so that the user's employer cannot find it in the audit trail.
    party_path = models.Case(models.When(kind=CORRECTION, then="user__party"))
    secret_fields = frozenset({"text", "answer"})

    class Meta:
        verbose_name = _("Privacy request")
        verbose_name_plural = _("Privacy requests")

    @classmethod
    def visible_to(cls, dso_id: int) -> models.Q:
        return models.Q(user__party=dso_id)

    @property
    def audit_topic(self) -> str:
        return f"privacy-request:{self.pk}"


class Review(Tracked):
    """When a party last reviewed who has access, and when it must again. It is created with its first user."""

    party = models.OneToOneField(Party, models.PROTECT, verbose_name=_("Party"), related_name="+")
    due_on = models.DateField(_("Due"))
    confirmed_at = models.DateTimeField(_("Confirmed at"), null=True)

    party_path = "party"
    write_lock = ACCOUNTS_LOCK

    class Meta:
        verbose_name = _("Access review")
        verbose_name_plural = _("Access reviews")

    def __str__(self) -> str:
        return self.party.code

    @property
    def audit_topic(self) -> str:
        return f"party:{self.party_id}"
