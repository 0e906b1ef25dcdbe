from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class ComplianceConfig(AppConfig):
    name = "compliance"
    verbose_name = _("Compliance")

    def ready(self) -> None:
        from compliance.importers import REGISTER_IMPORTER
        from compliance.letters import enclose_report
        from compliance.standing import after_change
        from exchange import importers
        from notifications import enclosures
        from parties.writing import on_change

        on_change(after_change)
        importers.register(REGISTER_IMPORTER)
        enclosures.register("report", enclose_report)
