from typing import Any

from django.apps import AppConfig
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.models.signals import post_migrate
from django.utils.translation import gettext_lazy as _

from core.upgrades import has_upgraded


class MeteringConfig(AppConfig):
    name = "metering"
    verbose_name = _("Metering")

    def ready(self) -> None:
        post_migrate.connect(_fill_after_upgrade, sender=self)
        post_migrate.connect(_review_after_upgrade, sender=self)


def _fill_after_upgrade(plan: Any = None, **_signal: Any) -> None:
    from metering import summaries
    from metering.models import Delivery

    if has_upgraded(Delivery, plan):
        summaries.rewrite_all()


def _review_after_upgrade(plan: Any = (), **_signal: Any) -> None:
    """Redo the reviews that a migration has marked, so that they are right before the first page is served."""
    from metering import review

    if not any(migration.app_label == "metering" for migration, _backwards in plan):
        return
    executor = MigrationExecutor(connection)
    if not executor.migration_plan(executor.loader.graph.leaf_nodes()):
        review.catch_up()
