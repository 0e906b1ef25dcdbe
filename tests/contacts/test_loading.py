from common.messages import LANGUAGES, Translator
from contacts import recognition
from contacts.columns import ROLE
from contacts.models import Contact
from core.exchange.reports import faults_of
from core.exchange.services import receive
from core.scope import unscoped
from formats.tables.sources import InputFile
from formats.tables.style import Style
from formats.tables.writers import Output, to_xlsx
from tests import world
from tests.contacts.sample_rows import add_contact, give_rows
from tests.core.exchange import inbox
from tests.sweeps.leaks import everything_stored

DUTCH = """Bijlage 6

Rol;Naam;Tel.;GSM;E-mail;Taal
Contactpersoon dispatching;Wachtdienst;02/234.56.78;470123456;Wacht@noord.example;Nederlands
Contactpersoon contractuele relaties (Back-up);Zoé Noël;;;zoe@noord.example;Frans
""".encode("cp1252")


def people(client):
    return [(row["party"], row["role"], row["name"], row["mobile"]) for row in world.rows(client, "contacts")]


def test_a_spoc_previews_and_loads_a_dutch_table_and_a_second_load_changes_nothing(fleet):
    spoc, program = world.portal("NOORD", "spoc"), world.api("NOORD")
    file = inbox.send(spoc, DUTCH, "lijst.csv")
    assert (file.type, people(program)) == ("contacts", [])
    assert "Zoé Noël" in spoc.get(f"/files/{file.pk}/").text
    assert inbox.press(spoc, file, "load").status == "loaded"
    assert people(program) == [
        ("NOORD", "dispatching", "Wachtdienst", "+32470123456"),
        ("NOORD", "contract_backup", "Zoé Noël", None),
    ]
    assert inbox.send(spoc, DUTCH, "lijst.csv").status == "unchanged"


def test_a_french_workbook_changes_what_it_names_and_keeps_the_rest(fleet):
    add_contact("ZUID", "metering", name="Zoé Noël", email="zoe@zuid.example")
    add_contact("ZUID", "billing")
    rows = [["Net Zuid", "Comptages et mesures", "Zoé Noël", 32470123456]]
    with unscoped():
        file = receive(InputFile("a.xlsx", to_xlsx([Output("Feuil1", ["GRD", "Rôle", "Nom", "GSM"], rows)])), load=True)
    zoe = world.find(Contact, role="metering")
    assert (zoe.mobile, zoe.email) == ("+32470123456", "zoe@zuid.example")
    assert ["kept: 1" in str(fault) for fault in faults_of(file.report)] == [True]


def test_each_fault_is_reported_at_its_cell_and_nothing_is_stored(fleet):
    table = """party,role,name,mobile,email
        NOORD,metering,An,,an@x.example
        NOORD,catering,Bert,,bert@x.example
        NOORD,metering,Cis,3.24701E+10,
        NOORD,metering,Dirk,,
        NOORD,metering,AN,,other@x.example
        TSO,metering,Els,,els@x.example
        ZUID,metering,Fons,,fons@x.example
        ,metering,Gert,,gert@x.example"""
    file = inbox.send(world.portal("NOORD", "spoc"), {"contacts": table})
    columns = ["role", "mobile", "email", "", "party", "party", "party"]
    assert inbox.errors(file) == [("contacts", row, column) for row, column in enumerate(columns, 3)]
    assert inbox.send(world.portal("NOORD", "engineer"), DUTCH, "lijst.csv").status == "refused"
    assert everything_stored()["contacts.Contact"] == []


def test_the_exports_load_back_in_every_language(fleet):
    give_rows("NOORD")
    add_contact("NOORD", "contract_backup", name="=An", mobile="+32470123456", language="fr", address="Dijk 1, Aye")
    spoc = world.portal("NOORD", "spoc")
    for language in LANGUAGES:
        for address in ("/contact-sheets/NOORD/xlsx/", "/contacts/?export=csv"):
            file = inbox.send(spoc, spoc.get(address, headers={"Accept-Language": language}).content, "export")
            assert (file.type, file.status, faults_of(file.report)) == ("contacts", "unchanged", []), language
        labels = [Translator(language)(label) for label in ROLE.labels.values()]
        assert [ROLE.read(label, Style(world.TODAY)) for label in labels] == list(ROLE.labels)
        assert "," not in "".join(labels)  # it would split an entry of the template's drop-down list
    blank = inbox.send(spoc, spoc.get("/contacts/template/").content)
    assert (blank.type, [str(fault.message) for fault in faults_of(blank.report)]) == (
        *("contacts", ["The file has no data rows."]),
    )


def test_a_workbook_restores_all_three_tables(fleet):
    spoc = world.portal("NOORD", "spoc")
    tables = {
        "1": "rol,naam,e-mail\nfacturatie,An,an@x.example",
        "2": "naam en juridische vorm,ondernemingsnummer\nNet Noord cv,123456749",
        "3": "dienst,persoon,telefoonnummer\nDispatching,,22345678",
    }
    inbox.load(spoc, tables)
    program = world.api("NOORD")
    sheet = program.get("/api/v1/contact-sheets/NOORD/").json()
    assert (sheet["company"], sheet["enterprise_number"]) == ("Net Noord cv", "0123456749")
    assert [row["phone"] for row in world.rows(program, "recorded-calls")] == ["+3222345678"]
    assert len(people(program)) == 1


def test_a_register_is_not_taken_for_contacts_and_as_a_rule_is_not_even_read(monkeypatch):
    lookalikes = [
        world.FLEET | {"contacts": "role,name,email\nbilling,An,an@x.example"},
        {"parties": "code,name,role,language,email\nWEST,West,dso,nl,a@x.example"},
        {"list": "station,name,dso,series,line,serial,installed_on,role,phone\n1,Aye,N,no,1,S,2020,x,022345678"},
    ]
    assert not any(recognition.is_contact_sheet(InputFile("a.zip", world.zipped(each))) for each in lookalikes)
    assert not recognition.is_contact_sheet(InputFile("a.xlsx", world.zipped(lookalikes[1])[:60]))
    monkeypatch.delattr(recognition, "read_sheets")
    workbook = to_xlsx(Output(name, text.split()[0].split(","), []) for name, text in world.FLEET.items())
    assert not any(recognition.is_contact_sheet(InputFile("a", data)) for data in (world.zipped(world.FLEET), workbook))
