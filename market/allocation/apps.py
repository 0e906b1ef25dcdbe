from django.utils.translation import gettext_lazy as _

from market.processes import Process, ProcessConfig


class AllocationConfig(ProcessConfig):
    default = True
    name = "market.allocation"
    verbose_name = _("Allocation")
    process = Process.ALLOCATION
