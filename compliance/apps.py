from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class ComplianceConfig(AppConfig):
    name = "compliance"
    verbose_name = _("Compliance")

    def ready(self) -> None:
        from compliance.importers import REGISTER_IMPORTER
        from compliance.standing import after_change
        from exchange import importers
        from parties.writing import on_change

        on_change(after_change)
        importers.register(REGISTER_IMPORTER)
