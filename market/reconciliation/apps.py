from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class ReconciliationConfig(AppConfig):
    name = "market.reconciliation"
    verbose_name = _("Reconciliation")
