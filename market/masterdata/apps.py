from django.utils.translation import gettext_lazy as _

from market.processes import Process, ProcessConfig


class MasterdataConfig(ProcessConfig):
    default = True
    name = "market.masterdata"
    verbose_name = _("Master data")
    process = Process.ALLOCATION
    file_types = {
        "mia/PORTFOLIO": "PORTFOLIO (MIA)",
        "mia/CLIENTSWITCH": "CLIENTSWITCH (MIA)",
        "mia/PRODUCTIONSWITCH": "PRODUCTIONSWITCH (MIA)",
        "mia/HMETERING": "HMETERING (MIA)",
        "mig6/PORTFOLIOS": _("Portfolios"),
        "mig6/SWITCHES": _("Switches"),
        "shippers": _("Shippers"),
    }

    def ready(self) -> None:
        from core.exchange import bulk, importers
        from market.masterdata.inbox import IMPORTERS
        from market.masterdata.services import shippers

        super().ready()
        importers.register(shippers.WORKBOOK_IMPORTER)
        for importer in IMPORTERS:
            bulk.register(importer)
