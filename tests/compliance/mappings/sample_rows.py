from compliance.models import SavedMapping
from core.exchange.models import InboxFile
from tests import world
from tests.compliance.mappings.pages import Page

BY_ID = {"mappings": SavedMapping}


def give_rows(dso):
    """A saved mapping, a file that waits for one, and a mapped file with a correction and a station set aside."""
    columns = [{"header": f"{dso} {name}", "means": name} for name in ("station", "annual_volume")]
    mapping = {"citygate_mapping": 1, "sheets": [{"sheet": dso, "table": "list", "columns": columns}]}
    assert world.api(dso).post("/api/v1/mappings/", {"name": f"{dso}.csv", "mapping": mapping}).status_code == 201
    browser = world.portal(dso)
    assert Page.of_upload(browser, f"Nr OS,Kleur\n{dso}-1,geel\n", f"{dso}-own.csv").asks_for_mapping
    rows = "".join(f"{dso}-{n},{dso},no,1,{dso}-K{n},{day},geel\n" for n, day in enumerate(("never", "soon", "2001")))
    page = Page.of_upload(browser, "station,dso,series,line,serial,installed_on,Kleur\n" + rows, f"{dso}-faulty.csv")
    page.press("Preview with this mapping").mend(2, "2001").press("Preview with these corrections")
    page.press("Go on with the sound stations")


def file_id(dso, name):
    return world.find(InboxFile, name=f"{dso}-{name}.csv").pk
