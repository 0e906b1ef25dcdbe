from typing import Any

from django.apps import AppConfig
from django.db.models.signals import post_migrate
from django.utils.translation import gettext_lazy as _

from core.upgrades import has_upgraded


class ReconciliationConfig(AppConfig):
    name = "market.reconciliation"
    verbose_name = _("Reconciliation")

    def ready(self) -> None:
        post_migrate.connect(_fill_after_upgrade, sender=self)


def _fill_after_upgrade(plan: Any = None, **_signal: Any) -> None:
    from market.reconciliation import sums
    from market.reconciliation.models import AcceptedRnInfo

    if has_upgraded(AcceptedRnInfo, plan):
        sums.rewrite_all()
