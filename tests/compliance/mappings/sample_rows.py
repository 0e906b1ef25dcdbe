from compliance.models import SavedMapping
from tests import world

BY_ID = {"mappings": SavedMapping}


def give_rows(dso):
    """A saved mapping."""
    columns = [{"header": f"{dso} {name}", "means": name} for name in ("station", "annual_volume")]
    mapping = {"citygate_mapping": 1, "sheets": [{"sheet": dso, "table": "list", "columns": columns}]}
    assert world.api(dso).post("/api/v1/mappings/", {"name": f"{dso}.csv", "mapping": mapping}).status_code == 201
