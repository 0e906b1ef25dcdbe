from django.utils.translation import gettext_lazy as _

from market.processes import Process, ProcessConfig


class ReconciliationConfig(ProcessConfig):
    default = True
    name = "market.reconciliation"
    verbose_name = _("Reconciliation")
    process = Process.RECONCILIATION
    file_types = {
        "reconciliation/RNINFO": "RNINFO",
        "reconciliation/RSCONF": "RSCONF",
        "reconciliation/tables": _("Reconciliation"),
    }

    def ready(self) -> None:
        from core.exchange import bulk, importers
        from market.reconciliation.importers import MESSAGE_IMPORTERS, TABLES_IMPORTER

        super().ready()
        importers.register(TABLES_IMPORTER)
        for each in MESSAGE_IMPORTERS:
            bulk.register(each)
