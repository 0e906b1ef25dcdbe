import pytest

from core.exchange import originals
from market import folders, outbox
from market.processes import Process
from market.queries import damaged_messages
from tests import world
from tests.market.switching import participant, switch_on


@pytest.fixture
def root(fleet, settings, tmp_path):
    switch_on()
    settings.PARTY_FOLDERS = tmp_path / "folders"
    return settings.PARTY_FOLDERS


def send(name, data, to="NOORD", process=Process.ALLOCATION):
    party = world.user(to).party if to in ("NOORD", "ZUID") else None
    return outbox.send(process, "GRF", name, data, party or to, dso_id=party and party.pk)


def files(root):
    return {str(path.relative_to(root)): path.read_bytes() for path in root.rglob("*") if path.is_file()}


def test_each_file_goes_once_to_its_receiver_alone_and_overwrites_none(root):
    send("grf.txt", b"first")
    second = send("grf.txt", b"second")
    send("../../up.xml", b"third", "../NOORD")
    folders.write_waiting(60)
    assert files(root) == {
        "NOORD/outbox/grf.txt": b"first",
        f"NOORD/outbox/grf.{second.pk}.txt": b"second",
        "@%2E.%2FNOORD/outbox/up.xml": b"third",
    }
    (root / "NOORD/outbox/grf.txt").unlink()
    folders.withdraw(second)
    folders.write_waiting(60)
    assert list(files(root)) == ["@%2E.%2FNOORD/outbox/up.xml"]


def test_a_folder_that_fails_keeps_its_files_waiting_and_holds_up_no_other(root, tmp_path):
    (root / "NOORD").mkdir(parents=True)
    (tmp_path / "elsewhere").mkdir()
    (root / "NOORD/outbox").symlink_to(tmp_path / "elsewhere")
    send("a.txt", b"a"), send("b.txt", b"b", "ZUID")
    folders.write_waiting(60)
    assert [row["outcome"] for row in world.rows(world.api("TSO"), "market/messages")] == ["sent", "waiting"]
    assert not files(tmp_path / "elsewhere")
    (root / "NOORD/outbox").unlink()
    folders.write_waiting(60)
    assert files(root) == {"NOORD/outbox/a.txt": b"a", "ZUID/outbox/b.txt": b"b"}


def test_a_dso_reads_its_own_messages_of_the_processes_that_are_on(root):
    participant("shipper", "2000000001012", "Shipper One")
    own, theirs = send("a.txt", b"a"), send("b.txt", b"b", "ZUID")
    shippers = send("c.txt", b"c", "2000000001012", Process.TOE)
    noord = world.portal("NOORD", "reader")
    answers = [noord.get(f"/market/messages/{each.pk}/download/") for each in (own, theirs, shippers)]
    assert [each.status_code for each in answers] == [200, 404, 404]
    assert answers[0].content == b"a"
    assert "Shipper One" in world.portal("TSO").get(f"/market/messages/{shippers.pk}/").text
    switch_on(Process.TOE)
    assert [row["name"] for row in world.rows(world.api("TSO"), "market/messages")] == ["c.txt"]
    assert noord.get(f"/market/messages/{own.pk}/").status_code == 404


def test_verify_names_a_message_whose_file_is_gone(root):
    message = send("lost.txt", b"a message that gets lost")
    assert not list(damaged_messages())
    originals.default_storage.delete(originals._path(message.sha256))
    assert list(damaged_messages()) == ["The market message lost.txt is missing or altered."]


def test_a_market_party_keeps_its_gln_and_only_the_tso_writes_it(root):
    route, new = "/api/v1/market/parties/", {"name": "One", "role": "shipper", "gln": "2000000001012"}
    assert world.api("NOORD", "spoc").post(route, new).status_code == 403
    tso = world.api("TSO")
    pk = tso.post(route, new).json()["id"]
    assert list(tso.post(route, new).json()) == ["gln"]
    assert list(tso.patch(f"{route}{pk}/", {"gln": "2000000001029"}).json()) == ["gln"]
    backwards = {"active_from": "2026-02-01", "active_until": "2026-01-31"}
    assert list(tso.patch(f"{route}{pk}/", backwards).json()) == ["active_until"]
