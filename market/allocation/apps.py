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
        from core.notifications import due
        from market.allocation.inbox import IMPORTERS
        from market.allocation.inbox.profiles import PROFILES_IMPORTER
        from market.allocation.queries.months import closed_goses
        from market.allocation.reminders import due_items
        from market.masterdata.checks import register_closed

        super().ready()
        for importer in IMPORTERS:
            bulk.register(importer)
        importers.register(PROFILES_IMPORTER)
        register_closed(closed_goses)
        due.register(due_items)
