from typing import Any, ClassVar

from django.contrib.auth.base_user import AbstractBaseUser
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from common.messages import say
from parties.columns import TSO
from parties.models import Party, ScopedManager, Tracked
from parties.scope import Channel, Role, Viewer


class UserManager(ScopedManager["User"]):
    def get_by_natural_key(self, email: str) -> "User":
        return self.select_related("party").get(email=email.strip().lower())


class User(AbstractBaseUser, Tracked):
    email = models.EmailField(_("E-mail address"), unique=True)
    name = models.CharField(_("Name"), max_length=100)
    mobile = models.CharField(_("Mobile number"), max_length=20)
    party = models.ForeignKey(Party, models.PROTECT, verbose_name=_("Party"), related_name="users")
    role = models.CharField(_("Role"), max_length=8, choices=Role)
    is_active = models.BooleanField(_("Active"), default=True)

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = EMAIL_FIELD = "email"

    party_path = "party"
    write_lock = ""
    duplicate = "email", say("A user with this e-mail address exists already.")
    secret_fields = frozenset({"password"})
    personal_fields = frozenset({"email", "name", "mobile"})

    class Meta:
        verbose_name = _("User")
        verbose_name_plural = _("Users")

    def __str__(self) -> str:
        return self.name

    def viewer(self, channel: str = Channel.PORTAL) -> Viewer:
        dso_id = None if self.party.role == TSO else self.party_id
        return Viewer(self.pk, self.party_id, dso_id, self.role, channel)

    @property
    def audit_label(self) -> str:
        """A pseudonym: the audit trail cannot be rewritten when a person's details are erased."""
        return f"#{self.pk}"

    # Django admin asks these three. It is for the TSO's admin alone.
    @property
    def is_staff(self) -> bool:
        return self.is_active and self.viewer().is_admin

    def has_perm(self, perm: str, obj: Any = None) -> bool:
        return self.is_staff

    def has_module_perms(self, app_label: str) -> bool:
        return self.is_staff


class Token(Tracked):
    """Only a digest of the token is kept. It has 256 random bits, so a fast hash is enough."""

    user = models.ForeignKey(User, models.PROTECT, verbose_name=_("User"), related_name="tokens")
    name = models.CharField(_("Name"), max_length=100)
    digest = models.CharField(_("Token"), max_length=64, unique=True)
    created_at = models.DateTimeField(_("Created on"), default=timezone.now, editable=False)

    party_path = "user__party"
    write_lock = ""
    secret_fields = frozenset({"digest"})

    class Meta:
        verbose_name = _("API token")
        verbose_name_plural = _("API tokens")

    def __str__(self) -> str:
        return self.name
