"""The first start of an installation, which makes its tables without running the migrations."""

import json
import re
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


def described(installation):
    return json.loads(installation.run("shell", "--verbosity=0", "-c", _DESCRIBE).stdout)


def test_a_first_start_counts_every_migration_as_applied_and_runs_none(tmp_path):
    own = {path.stem for path in ROOT.glob("*/**/migrations/0*.py") if ".venv" not in path.parts}
    with new_database() as url:
        citygate = Installation(tmp_path, url, program=(sys.executable, "-c", _NAMING_MIGRATIONS))
        said = citygate.run("load", CASES / "flat" / "clean.csv").stdout
        applied = re.findall(r"\[X\] (\w+)", listed := citygate.run("showmigrations").stdout)
        assert own and own <= set(applied) and "[ ]" not in listed
        assert citygate.sql("SELECT count(*) FROM stations_station WHERE code = '41300'") == "1"
        again = citygate.run("verify").stdout
    assert "are sound" in again and "Ran " not in said + again


def test_a_start_finishes_a_database_that_is_migrated_in_part(tmp_path):
    with new_database() as url:
        citygate = Installation(tmp_path, url, program=(sys.executable, "-c", _NAMING_MIGRATIONS))
        assert "Ran contenttypes.0001_initial" in citygate.run("migrate", "contenttypes", "0001").stdout
        said = citygate.run("load", CASES / "flat" / "clean.csv").stdout
        ran = [line for line in said.splitlines() if line.startswith("Ran ")]
        assert citygate.sql("SELECT count(*) FROM django_migrations") == str(len(ran) + 1)
        assert citygate.sql("SELECT count(*) FROM stations_station WHERE code = '41300'") == "1"


def test_the_first_tables_are_those_that_the_migrations_make(citygate, tmp_path_factory):
    with new_database() as url:
        new = Installation(tmp_path_factory.mktemp("new"), url)
        new.run("shell", "-c", "from citygate.first_tables import create_tables; create_tables()")
        at_once = described(new)
    assert len(at_once) > 100
    assert at_once == described(citygate)
