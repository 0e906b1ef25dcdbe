from typing import Any, ClassVar

from django.contrib.auth.base_user import AbstractBaseUser
from django.db import models
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext_lazy as _

from common.messages import say
from core.fields import choices_of
from core.models import Private, ScopedManager, Tracked
from core.notifications.emails import Recipient
from core.parties.columns import LANGUAGE, TSO
from core.parties.models import Party
from core.scope import Channel, Role, Viewer

# The write lock of users and of the rows that belong to them.
ACCOUNTS_LOCK = "accounts"


class Ground(models.TextChoices):
    """The reasons for which the TSO may block an account (annex 7, §4.4)."""

    REQUEST = "request", _("The DSO’s written request")
    TECHNICAL = "technical", _("A technical reason")
    BREACH = "breach", _("Breach after notice")


class UserManager(ScopedManager["User"]):
    def get_by_natural_key(self, email: str) -> "User":
        return self.select_related("party").get(email=email.strip().lower())


class User(AbstractBaseUser, Tracked):
    """A person who signs in, with one role at one party.

    A blocked or removed user is not active. Raising `epoch` ends all of the user's sessions. If `password_until` is
    set, the password is a generated one, which must be changed before that time.
    """

    email = models.EmailField(_("E-mail address"), unique=True)
    name = models.CharField(_("Name"), max_length=100)
    mobile = models.CharField(_("Mobile number"), max_length=20)
    language = models.CharField(_("Language"), max_length=2, choices=choices_of(LANGUAGE), blank=True)
    party = models.ForeignKey(Party, models.PROTECT, verbose_name=_("Party"), related_name="users")
    role = models.CharField(_("Role"), max_length=8, choices=Role)
    is_active = models.BooleanField(_("Active"), default=True)
    blocked_for = models.CharField(_("Ground for blocking"), max_length=10, choices=Ground, blank=True)
    removed_at = models.DateTimeField(_("Erased on"), null=True, blank=True)
    password_until = models.DateTimeField(_("Generated password valid until"), null=True, blank=True)
    # When the last lockout ends. It is for display only: the `Failure` rows decide who is locked out.
    locked_until = models.DateTimeField(_("Locked until"), null=True, blank=True)
    epoch = models.PositiveIntegerField(default=0)
    authenticator = models.CharField(_("Authenticator app"), max_length=64, blank=True)
    # The time step of the last code that was accepted, which cannot be used again.
    authenticator_step = models.BigIntegerField(default=0)
    terms = models.PositiveSmallIntegerField(_("Accepted version of the terms"), default=0)
    terms_at = models.DateTimeField(_("Terms accepted on"), null=True, blank=True)

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = EMAIL_FIELD = "email"

    party_path = "party"
    write_lock = ACCOUNTS_LOCK
    duplicate = "email", say("A user with this e-mail address exists already.")
    derived_fields = frozenset({"epoch", "authenticator_step"})
    secret_fields = frozenset({"password", "authenticator"})
    personal_fields = frozenset({"email", "name", "mobile"})

    class Meta:
        verbose_name = _("User")
        verbose_name_plural = _("Users")

    def __str__(self) -> str:
        return self.name

    def viewer(self, channel: str = Channel.PORTAL) -> Viewer:
        dso_id = None if self.party.role == TSO else self.party_id
        return Viewer(self.pk, self.party_id, dso_id, self.role, channel)

    def as_recipient(self) -> Recipient:
        return Recipient(
            self.party_id, self.name, self.email, self.mobile, self.language or self.party.language or "en"
        )

    def get_session_auth_hash(self) -> str:
        return salted_hmac("accounts.session", f"{self.epoch}:{self.password}", algorithm="sha256").hexdigest()

    @property
    def is_locked(self) -> bool:
        return self.locked_until is not None and self.locked_until > timezone.now()

    @property
    def audit_label(self) -> str:
        """Use the id, because a name in the audit trail's labels could not be erased."""
        return f"#{self.pk}"

    @property
    def audit_topic(self) -> str:
        return f"user:{self.pk}"

    # Django admin needs these three members. Only the TSO's admin may use it.
    @property
    def is_staff(self) -> bool:
        return self.is_active and self.viewer().is_admin

    def has_perm(self, perm: str, obj: Any = None) -> bool:
        return self.is_staff

    def has_module_perms(self, app_label: str) -> bool:
        return self.is_staff


class Failure(Private):
    """A wrong password or code, kept for a day. It holds keyed digests of the typed address and of its source."""

    account = models.CharField(max_length=64)
    source = models.CharField(max_length=64)
    had_password = models.BooleanField()
    at = models.DateTimeField(default=timezone.now)

    party_path = None

    class Meta:
        indexes = [
            models.Index(fields=["account", "at"], name="failures_of_account"),
            models.Index(fields=["source", "at"], name="failures_of_source"),
        ]

    def __str__(self) -> str:
        return f"#{self.pk}"

    @classmethod
    def visible_to(cls, dso_id: int) -> models.Q:
        return models.Q(pk__in=())


class RecoveryCode(Private):
    """A code that replaces the authenticator app for one sign-in. Only its digest is kept."""

    user = models.ForeignKey(User, models.PROTECT, related_name="recovery_codes")
    digest = models.CharField(max_length=64)

    party_path = "user__party"

    def __str__(self) -> str:
        return f"#{self.pk}"


class Token(Tracked):
    """An API token. Only its digest is kept; the token has 256 random bits, so a fast hash is enough."""

    user = models.ForeignKey(User, models.PROTECT, verbose_name=_("User"), related_name="tokens")
    name = models.CharField(_("Name"), max_length=100)
    digest = models.CharField(_("Token"), max_length=64, unique=True)
    read_only = models.BooleanField(_("Read only"), default=False)
    expires_on = models.DateField(_("Valid until"))
    created_at = models.DateTimeField(_("Created on"), default=timezone.now, editable=False)
    used_at = models.DateTimeField(_("Last used"), null=True, editable=False)

    party_path = "user__party"
    write_lock = ACCOUNTS_LOCK
    secret_fields = frozenset({"digest"})

    class Meta:
        verbose_name = _("API token")
        verbose_name_plural = _("API tokens")

    def __str__(self) -> str:
        return self.name

    @property
    def audit_topic(self) -> str:
        return f"user:{self.user_id}"
