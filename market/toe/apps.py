from django.utils.translation import gettext_lazy as _

from market.processes import Process, ProcessConfig


class ToeConfig(ProcessConfig):
    default = True
    name = "market.toe"
    verbose_name = _("Transfer of energy")
    process = Process.TOE
    file_types = {"table/toe": _("Flexibility volumes")}

    def ready(self) -> None:
        from core.exchange import bulk
        from market.toe.importers import IMPORTER

        super().ready()
        bulk.register(IMPORTER)
