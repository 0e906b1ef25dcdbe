from django.utils.translation import gettext_lazy as _

from market.processes import Process, ProcessConfig


class MasterdataConfig(ProcessConfig):
    default = True
    name = "market.masterdata"
    verbose_name = _("Master data")
    process = Process.ALLOCATION

    def ready(self) -> None:
        from exchange import bulk
        from market.masterdata.inbox import IMPORTERS
        from market.masterdata.services import guards
        from parties.writing import on_change

        on_change(guards.after_change)
        for importer in IMPORTERS:
            bulk.register(importer)
