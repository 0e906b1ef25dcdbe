import pytest

from accounts.services import users
from common.faults import Forbidden, Refused
from compliance.models import Technique
from core.scope import SYSTEM
from core.writing import Batch
from tests import world
from tests.sweeps.leaks import everything_stored
from tests.sweeps.routes import populate, routes_to

TSO_WRITERS = {("TSO", "engineer"), ("TSO", "spoc"), ("TSO", "admin")}
WRITERS = TSO_WRITERS | {("NOORD", "engineer"), ("NOORD", "spoc")}
ADMIN = {("TSO", "admin")}
EVERYONE = sorted(WRITERS | {("TSO", "reader"), ("NOORD", "reader")})


@pytest.mark.parametrize("who", EVERYONE, ids="-".join)
def test_each_role_writes_what_the_table_of_roles_gives_it(fleet, who):
    client = world.api(*who)
    technique = f"techniques/{world.find(Technique, name='spin test').pk}"
    for allowed, method, route, body in [
        (WRITERS, "post", "controls", {"serial": "N-1", "date": "2026-01-05", "kind": "revision"}),
        (WRITERS, "patch", "stations/102", {"name": "Aye II"}),
        (WRITERS, "post", "stations", {"station": "103", "dso": "NOORD", "series": False}),
        (TSO_WRITERS, "post", "series-checks", {"station": "101", "date": "2026-05-01", "verdict": "pass"}),
        (TSO_WRITERS, "patch", technique, {"tso_recognised_on": "2006-01-01"}),
        (WRITERS - TSO_WRITERS, "patch", technique, {"dso_recognised_on": "2006-01-01"}),
        (ADMIN, "post", "parties", {"code": "WEST", "name": "Net West", "role": "dso"}),
        (ADMIN, "patch", "parties/NOORD", {"corrective_days": 30}),
        (ADMIN, "post", "changes", {"station": "102", "from": "2028-01-01", "dso": "NOORD"}),
    ]:
        response = getattr(client, method)(f"/api/v1/{route}/", body)
        assert response.status_code == (403 if who not in allowed else 201 if method == "post" else 200), (route, body)
    signed = [
        client.patch("/api/v1/stations/102/", {"metering_owner": "tso"}).status_code,
        client.post("/api/v1/volumes/", {"station": "102", "year": 2024, "volume": 5}).status_code,
    ]
    assert signed == ([200, 201] if who in TSO_WRITERS else [202, 202] if who in WRITERS else [403, 403])
    upload = {"file": world.upload({"spares": "serial,dso\nN-9,NOORD"})}
    assert client.post("/api/v1/files/", upload, format="multipart").status_code == (201 if who in WRITERS else 403)


def test_a_reader_reads_its_partys_data_and_the_tsos_is_every_dsos(fleet):
    for party, codes in {"TSO": ["101", "102", "90201"], "NOORD": ["101", "102"], "ZUID": ["90201"]}.items():
        assert [row["station"] for row in world.rows(world.api(party, "reader"), "stations")] == codes


@pytest.mark.slow
@pytest.mark.parametrize("party", ["NOORD", "TSO"])
def test_a_reader_can_open_or_send_no_form_of_the_register(fleet, party):
    populate("NOORD")
    browser = world.portal(party, "reader")
    verbs = {"new", "edit", "delete", "place", "swap", "remove", "act", "upload"}
    verbs |= {"issue", "void", "attach", "acknowledge", "dispute"}
    pages = [route.url for route in routes_to("NOORD") if not (route.is_admin or route.is_api)]
    forms = [url for url in pages if verbs & set(url.split("/")) and not url.startswith("/account/")]
    before = everything_stored()
    assert len(forms) > 25
    assert [url for url in forms if browser.post(url).status_code != 403] == []
    assert everything_stored() == before


def add(viewer, **changes):
    party = world.user("NOORD").party
    details = {"email": "new@noord.example", "name": "New", "mobile": "0470 12 34 56", "role": "reader"}
    batch = Batch(viewer)
    user = users.add_user(batch, party=party, password=None, **details | changes)
    batch.commit()
    return user


def test_an_engineer_adds_no_user(fleet):
    with pytest.raises(Forbidden):
        add(world.user("NOORD").viewer())


def test_a_users_address_and_number_are_stored_in_one_spelling(fleet):
    user = add(SYSTEM, email=" New@Noord.example")
    assert (user.email, user.mobile) == ("new@noord.example", "+32470123456")


@pytest.mark.parametrize(
    "wrong",
    [{"role": "admin"}, {"role": "boss"}, {"email": "ENGINEER@noord.example"}, {"email": "x"}, {"mobile": "1"}],
    ids=str,
)
def test_a_user_with_a_wrong_detail_is_refused_at_that_field(fleet, wrong):
    with pytest.raises(Refused) as refusal:
        add(SYSTEM, **wrong)
    assert [fault.place.column for fault in refusal.value.faults] == list(wrong)
