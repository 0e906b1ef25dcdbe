from compliance.models import SavedMapping
from core.exchange.models import InboxFile
from tests import world
from tests.compliance.mappings.pages import Page

BY_ID = {"mappings": SavedMapping}


def mapping_of(party):
    """The body that saves a mapping."""
    columns = [{"header": f"{party} {name}", "means": name} for name in ("station", "annual_volume")]
    sheets = [{"sheet": party, "table": "list", "columns": columns}]
    return {"name": f"{party}.csv", "mapping": {"citygate_mapping": 1, "sheets": sheets}}


def give_rows(dso):
    """A saved mapping, a file that waits for one, and a mapped file with a correction and a station set aside.

    Their texts are codes, which the sweep for untranslated words passes over.
    """
    assert world.api(dso).post("/api/v1/mappings/", mapping_of(dso)).status_code == 201
    browser = world.portal(dso)
    assert Page.of_upload(browser, f"Z1,Z2\n{dso}-1,G7\n", f"{dso}-own-1.csv").asks_for_mapping
    rows = "".join(
        f"{dso}-{n},{dso},no,1,{dso}-K{n},{day},G7\n" for n, day in enumerate(("30/02/2001", "31/02/2001", "2001"))
    )
    page = Page.of_upload(browser, "station,dso,series,line,serial,installed_on,Z2\n" + rows, f"{dso}-faulty-1.csv")
    page.press("Preview with this mapping").mend(2, "2001").press("Preview with these corrections")
    page.press("Go on with the sound stations")


def file_id(dso, name):
    return world.find(InboxFile, name=f"{dso}-{name}-1.csv").pk
