"""The first start of a real installation, and the demo's shortcut past the migrations."""

import json
import sys

import pytest

from tests.citygate.commands.installation import Installation, new_database
from tests.paths import CASES, ROOT

pytestmark = pytest.mark.slow

_DESCRIBE = """
import json
from django.db import connection

def described(cursor, table, look=connection.introspection):
    columns = look.get_table_description(cursor, table)
    columns = [[x.name, x.type_code, x.display_size, x.null_ok, x.default] for x in columns]
    rules = [json.dumps(each, sort_keys=True, default=str) for each in look.get_constraints(cursor, table).values()]
    cursor.execute(f"SELECT count(*) FROM {table}")
    return sorted(columns), sorted(rules), cursor.fetchone()

with connection.cursor() as cursor:
    found = {table: described(cursor, table) for table in connection.introspection.table_names()}
    if connection.vendor == "sqlite":
        cursor.execute("SELECT name, sql FROM sqlite_master WHERE type != 'table' AND sql NOT NULL ORDER BY 1")
    else:
        cursor.execute(
            "SELECT indexname, indexdef FROM pg_indexes WHERE schemaname = 'public' "
            "UNION SELECT tgname, '' FROM pg_trigger WHERE NOT tgisinternal ORDER BY 1"
        )
    print(json.dumps(found | {"indexes and triggers": cursor.fetchall()}))
"""
_CREATE = "from citygate.first_tables import create_tables\ncreate_tables()\n"
# The command line, which also prints each migration that it runs.
_NAMING_MIGRATIONS = f"""
import sys
sys.path.insert(0, {str(ROOT)!r})
from django.db.migrations import Migration
from citygate import cli

apply = Migration.apply
Migration.apply = lambda migration, *rest: print("Ran", migration) or apply(migration, *rest)
sys.exit(cli.main(sys.argv[1:]))
"""


def described(installation, first=""):
    return json.loads(installation.run("shell", "--verbosity=0", "-c", first + _DESCRIBE).stdout)


def test_a_first_start_runs_every_migration_and_a_second_runs_none(tmp_path):
    own = {path.stem for path in ROOT.glob("*/**/migrations/0*.py") if ".venv" not in path.parts}
    with new_database() as url:
        citygate = Installation(tmp_path, url, program=(sys.executable, "-c", _NAMING_MIGRATIONS))
        said = citygate.run("load", CASES / "flat" / "clean.csv").stdout.splitlines()
        ran = [line.rpartition(".")[2] for line in said if line.startswith("Ran ")]
        assert own and own <= set(ran)
        assert citygate.sql("SELECT count(*) FROM django_migrations") == str(len(ran))
        assert citygate.sql("SELECT count(*) FROM stations_station WHERE code = '41300'") == "1"
        again = citygate.run("verify").stdout
    assert "are sound" in again and "Ran " not in again


def test_the_demos_tables_are_those_that_the_migrations_make(citygate, tmp_path_factory):
    with new_database() as url:
        at_once = described(Installation(tmp_path_factory.mktemp("new"), url), _CREATE)
    assert len(at_once) > 100
    assert at_once == described(citygate)
