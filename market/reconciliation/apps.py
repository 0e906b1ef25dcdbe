from django.utils.translation import gettext_lazy as _

from market.processes import Process, ProcessConfig


class ReconciliationConfig(ProcessConfig):
    default = True
    name = "market.reconciliation"
    verbose_name = _("Reconciliation")
    process = Process.RECONCILIATION
