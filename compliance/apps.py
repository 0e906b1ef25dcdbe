from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class ComplianceConfig(AppConfig):
    name = "compliance"
    verbose_name = _("Compliance")

    def ready(self) -> None:
        from compliance.importers import REGISTER_IMPORTER
        from core.exchange import importers

        importers.register(REGISTER_IMPORTER)
