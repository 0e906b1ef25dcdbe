from django.db import models
from django.utils.translation import gettext_lazy as _

from common.messages import say
from contacts.columns import ROLE
from core.fields import choices_of
from core.models import Tracked
from core.parties.columns import LANGUAGE, TSO
from core.parties.models import Party

_LABELS = dict(choices_of(ROLE))


class ContactRole(models.TextChoices):
    DISPATCHING = "dispatching", _LABELS["dispatching"]
    CONTRACT = "contract", _LABELS["contract"]
    CONTRACT_BACKUP = "contract_backup", _LABELS["contract_backup"]
    METERING = "metering", _LABELS["metering"]
    GAS_QUALITY = "gas_quality", _LABELS["gas_quality"]
    MAINTENANCE = "maintenance", _LABELS["maintenance"]
    CATHODIC_PROTECTION = "cathodic_protection", _LABELS["cathodic_protection"]
    BILLING = "billing", _LABELS["billing"]


def topic_of(party_id: int) -> str:
    return f"party:{party_id}"


class SheetPart(Tracked):
    """A row of a party's contact sheet. A DSO may read its own sheet and the TSO's."""

    party_id: int

    party_path = "party"
    write_lock = "contacts"

    class Meta:
        abstract = True

    @classmethod
    def visible_to(cls, dso_id: int) -> models.Q:
        return models.Q(party=dso_id) | models.Q(party__role=TSO)

    @property
    def audit_topic(self) -> str:
        return topic_of(self.party_id)


class Contact(SheetPart):
    """One person in one role."""

    party = models.ForeignKey(Party, models.PROTECT, verbose_name=_("Party"), related_name="contacts")
    role = models.CharField(_("Role"), max_length=24, choices=ContactRole)
    name = models.CharField(_("Name"), max_length=100)
    function = models.CharField(_("Function"), max_length=100, blank=True)
    address = models.CharField(_("Address"), max_length=200, blank=True)
    phone = models.CharField(_("Telephone"), max_length=20, blank=True)
    mobile = models.CharField(_("Mobile number"), max_length=20, blank=True)
    email = models.EmailField(_("E-mail address"), blank=True)
    language = models.CharField(_("Language"), max_length=2, choices=choices_of(LANGUAGE), blank=True)
    search_text = models.TextField(editable=False, default="")

    derived_fields = frozenset({"search_text"})
    duplicate = "name", say("This person has this role already.")
    personal_fields = frozenset({"name", "function", "address", "phone", "mobile", "email"})

    class Meta:
        verbose_name = _("Contact")
        verbose_name_plural = _("Contacts")
        constraints = [models.UniqueConstraint(fields=["party", "role", "name"], name="contact_once")]

    def __str__(self) -> str:
        return self.name

    @property
    def audit_label(self) -> str:
        """Use the role and the id, because a name in the audit trail's labels could not be erased."""
        return f"{self.role} #{self.pk}" if self.pk else self.role


class RecordedCall(SheetPart):
    """A service or person whose calls with the other party may be recorded, and relied on."""

    party = models.ForeignKey(Party, models.PROTECT, verbose_name=_("Party"), related_name="recorded_calls")
    service = models.CharField(_("Service"), max_length=100, blank=True)
    person = models.CharField(_("Person"), max_length=100, blank=True)
    phone = models.CharField(_("Telephone"), max_length=20)

    duplicate = "phone", say("This is on record already.")
    personal_fields = frozenset({"person", "phone"})

    class Meta:
        verbose_name = _("Number that may be recorded")
        verbose_name_plural = _("Calls that may be recorded")
        constraints = [models.UniqueConstraint(fields=["party", "service", "person", "phone"], name="recorded_once")]

    def __str__(self) -> str:
        return ", ".join(filter(None, (self.service, self.person)))

    @property
    def audit_label(self) -> str:
        return f"#{self.pk}" if self.pk else ""


class Sheet(SheetPart):
    """A party's invoicing details and the date of its last confirmation.

    The row is created when it is first needed. The enterprise number is stored on the party.
    """

    party = models.OneToOneField(Party, models.PROTECT, verbose_name=_("Party"), related_name="sheet")
    company = models.CharField(_("Name and legal form"), max_length=200, blank=True)
    registered_office = models.CharField(_("Registered office"), max_length=200, blank=True)
    mailing_address = models.CharField(_("Mailing address"), max_length=200, blank=True)
    confirmed_on = models.DateField(_("Confirmed on"), null=True, editable=False)

    personal_fields = frozenset({"mailing_address"})  # it often names the person who gets the invoices

    class Meta:
        verbose_name = _("Contact sheet")
        verbose_name_plural = _("Contact sheets")

    def __str__(self) -> str:
        return self.party.name

    @property
    def audit_label(self) -> str:
        return self.party.code
