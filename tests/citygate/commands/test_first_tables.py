import json

from tests.citygate.commands.installation import Installation, new_database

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
_START = "from citygate.commands.startup import database\nwith database(): pass\n"


def described(installation):
    return json.loads(installation.run("shell", "--verbosity=0", "-c", _START + _DESCRIBE).stdout)


def test_a_new_database_gets_the_same_tables_at_once_as_by_each_migration_in_turn(citygate, tmp_path_factory):
    with new_database() as url:
        at_once = described(Installation(tmp_path_factory.mktemp("new"), url))
    assert len(at_once) > 100
    assert at_once == described(citygate)
