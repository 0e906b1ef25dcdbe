from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class ContactsConfig(AppConfig):
    name = "contacts"
    verbose_name = _("Contacts")

    def ready(self) -> None:
        from contacts.importers import CONTACTS_IMPORTER
        from core.exchange import importers

        importers.register(CONTACTS_IMPORTER)
