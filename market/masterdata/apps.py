from django.utils.translation import gettext_lazy as _

from market.processes import Process, ProcessConfig


class MasterdataConfig(ProcessConfig):
    default = True
    name = "market.masterdata"
    verbose_name = _("Master data")
    process = Process.ALLOCATION
