"""Create a throwaway database's tables without running its migrations, so that the demo starts quickly.

A real installation never uses this. A migration that adds rows or a trigger to an empty database would be skipped here,
so a test compares the result with that of `migrate`.
"""

from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor


def create_tables() -> None:
    """Create the tables as the last migrations leave them, in a database that has none."""
    executor = MigrationExecutor(connection)
    executor.recorder.ensure_schema()
    with connection.schema_editor() as editor:
        for model in executor.loader.project_state().apps.get_models():
            if model._meta.can_migrate(connection):
                editor.create_model(model)
        for app_label, name in executor.loader.graph.nodes:
            executor.recorder.record_applied(app_label, name)
    # Nothing is left to apply, but this sends `post_migrate`, which fills Django's own tables.
    call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
