"""Filling derived tables once a database has been migrated to this release."""

from typing import Any

from django.db import connection, models
from django.db.migrations.executor import MigrationExecutor


def has_upgraded(model: type[models.Model], plan: Any) -> bool:
    """Tell a receiver of `post_migrate` whether the last migration was just applied to a database with such rows.

    A restore sends the signal without a `plan`.
    """
    if plan == [] or model._meta.db_table not in connection.introspection.table_names():
        return False
    if not model._base_manager.exists():
        return False
    executor = MigrationExecutor(connection)
    return not executor.migration_plan(executor.loader.graph.leaf_nodes())
