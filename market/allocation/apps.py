from django.utils.translation import gettext_lazy as _

from market.processes import Process, ProcessConfig


class AllocationConfig(ProcessConfig):
    default = True
    name = "market.allocation"
    verbose_name = _("Allocation")
    process = Process.ALLOCATION
    file_types = {
        "mia/ALLOCATION": "ALLOCATION (MIA)",
        "mia/FEEDBACK": "FEEDBACK (MIA)",
        "mig6/ALLOCATION": _("Allocation"),
        "mig6/NOTIFICATION": _("Notification"),
        "profiles": _("Load profiles"),
    }

    def ready(self) -> None:
        from core.exchange import bulk, importers
        from market.allocation.inbox import IMPORTERS
        from market.allocation.inbox.profiles import PROFILES_IMPORTER

        super().ready()
        for importer in IMPORTERS:
            bulk.register(importer)
        importers.register(PROFILES_IMPORTER)
