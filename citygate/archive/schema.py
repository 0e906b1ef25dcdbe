"""The tables as a set of migrations leaves them, which need not be those of today's models."""

from collections.abc import Collection
from typing import Any

from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

from citygate.archive.values import kind_of
from common.faults import Refused
from common.messages import say
from common.text import shorten, tidy

# These are left out of an archive. Heartbeats need a running worker. The rest is short-lived, and needs the secret key.
TRANSIENT_TABLES = frozenset(
    {"accounts_failure", "django_session", "notifications_pulse", "parties_receipt", "parties_unsentform"}
)


def applied() -> list[str]:
    return sorted(f"{app}.{name}" for app, name in MigrationRecorder(connection).applied_migrations())


def nodes(migrations: Collection[str]) -> list[tuple[str, str]]:
    return [(app, name) for app, _dot, name in (each.partition(".") for each in migrations)]


def tables_after(migrations: Collection[str]) -> dict[str, Any]:
    """Return the models as these migrations leave them, by table name."""
    loader = MigrationLoader(None)
    if unknown := [node for node in nodes(migrations) if node not in loader.graph.nodes]:
        name = shorten(tidy(".".join(unknown[0])))
        raise Refused.because(say("The data has a newer release’s migration, {name}. Upgrade first.", name=name))
    models = loader.project_state(nodes(migrations)).apps.get_models(include_auto_created=True) if migrations else []
    return {model._meta.db_table: model for model in models if model._meta.managed and not model._meta.proxy}


def columns_of(model: Any) -> dict[str, str]:
    return {field.column: kind_of(field) for field in model._meta.local_concrete_fields}


def migrate(migrations: Collection[str] | None = None) -> bool:
    """Migrate forward to these migrations, or else to the last. Return whether there was anything to do."""

    def settle(action: str, *_details: Any) -> None:
        # PostgreSQL alters no table that has checks waiting for the end of the transaction.
        if action in ("apply_start", "apply_success") and connection.vendor == "postgresql":
            connection.check_constraints()

    executor = MigrationExecutor(connection, settle)
    everything = executor.loader.graph.leaf_nodes()
    wanted = set(executor.loader.graph.nodes if migrations is None else nodes(migrations))
    plan = [step for step in executor.migration_plan(everything) if (step[0].app_label, step[0].name) in wanted]
    if plan:
        executor.migrate(everything, plan)
    return bool(plan)
