from typing import Any

from django.apps import AppConfig
from django.db.models.signals import post_migrate
from django.utils.translation import gettext_lazy as _

from core.upgrades import has_upgraded


class ComplianceConfig(AppConfig):
    name = "compliance"
    verbose_name = _("Compliance")

    def ready(self) -> None:
        post_migrate.connect(_fill_after_upgrade, sender=self)


def _fill_after_upgrade(plan: Any = None, **_signal: Any) -> None:
    from compliance.runs import outcomes
    from metering.models import SeriesRun

    if has_upgraded(SeriesRun, plan):
        outcomes.rewrite_all()
