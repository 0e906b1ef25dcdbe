from django.db import models
from django.utils.translation import gettext_lazy as _

from parties.columns import TSO
from parties.models import Party, Tracked


class ContactRole(models.TextChoices):
    DISPATCHING = "dispatching", _("Dispatching (24/7)")
    CONTRACT = "contract", _("Contract")
    CONTRACT_BACKUP = "contract_backup", _("Contract, back-up")
    METERING = "metering", _("Metering")
    GAS_QUALITY = "gas_quality", _("Gas quality and odorisation")
    MAINTENANCE = "maintenance", _("Maintenance and operation")
    CATHODIC_PROTECTION = "cathodic_protection", _("Cathodic protection")
    BILLING = "billing", _("Billing")


class Contact(Tracked):
    party = models.ForeignKey(Party, models.PROTECT, verbose_name=_("Party"), related_name="contacts")
    role = models.CharField(_("Role"), max_length=24, choices=ContactRole)
    name = models.CharField(_("Name"), max_length=100)
    function = models.CharField(_("Function"), max_length=100, blank=True)
    address = models.CharField(_("Address"), max_length=200, blank=True)
    phone = models.CharField(_("Telephone"), max_length=20, blank=True)
    mobile = models.CharField(_("Mobile number"), max_length=20, blank=True)
    email = models.EmailField(_("E-mail address"), blank=True)
    language = models.CharField(_("Language"), max_length=2, blank=True)

    party_path = "party"
    write_lock = "contacts"

    def __str__(self) -> str:
        return self.name

    @classmethod
    def visible_to(cls, dso_id: int) -> models.Q:
        return models.Q(party=dso_id) | models.Q(party__role=TSO)
