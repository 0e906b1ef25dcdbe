"""An archive alone gives no access. With the secret key all comes back, and without it people fall back on SMS."""

import re
from types import SimpleNamespace

import pyotp
import pytest
from django.test import Client

from accounts.models import RecoveryCode, User
from accounts.services.second_factor import enrol
from citygate import cli
from core.notifications.models import Outgoing
from core.scope import unscoped
from core.writing import commit
from tests import world
from tests.accounts.actions import EMAIL, give_code, give_password, signs_in, texted_code
from tests.accounts.people.actions import ODILE, messages, register
from tests.citygate.backup import archives
from tests.incidents.actions import MOBILES, link_to, outbox, report, staff

APP = pyotp.TOTP("GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ")


@pytest.fixture
def backup(blank, tmp_path):
    """Made while a password, a code and alerts wait to be sent."""
    made = SimpleNamespace()

    def fill():
        with unscoped():
            made.recovery = commit(enrol, world.user("TSO"), APP.secret, APP.now()).row[0]
            User.objects.update(authenticator_step=0)
        register(world.api("NOORD", "spoc"))
        made.password = messages(address=ODILE["mobile"])[0].body.split()[-1]
        made.session = give_password(email="spoc@noord.example").session.session_key
        made.code = texted_code()
        staff()
        report("TSO")
        made.links = [link_to(each.address) for each in outbox()]
        made.messages = [(each.body, each.state, each.secret_until) for each in messages()]

    made.path = archives.of_the_fleet(tmp_path / "a.zip", fill)
    return made


def test_nothing_in_an_archive_gives_access(backup, settings):
    text = b"".join(archives.members(backup.path).values()).decode("latin-1")
    secrets = [APP.secret, backup.recovery, backup.password, backup.session, f"code: {backup.code}", *backup.links]
    assert backup.links and [each for each in (*secrets, settings.SECRET_KEY) if each in text] == []


@pytest.mark.slow
@pytest.mark.both_databases
def test_with_the_secret_key_all_is_as_before(backup, capsys):
    assert cli.main(["restore", str(backup.path)]) == 0
    assert "another secret key" not in capsys.readouterr().err
    assert [(each.body, each.state, each.secret_until) for each in messages()] == backup.messages
    assert give_code(give_password(), APP.now()) and signs_in(backup.password, ODILE["email"])
    assert Client().get(backup.links[0]).status_code == 200


@pytest.mark.slow
@pytest.mark.both_databases
def test_without_it_people_fall_back_on_sms_and_are_told_and_alerts_still_go_out(backup, settings, capsys):
    settings.SECRET_KEY = "another"
    assert cli.main(["restore", str(backup.path)]) == 0
    assert re.search(r"another secret key.*told so: 1\..*a new one: 1\.", capsys.readouterr().err, re.S)
    assert [each.address for each in messages(body__contains="restored from a backup", state="waiting")] == [EMAIL]
    with unscoped():
        assert not RecoveryCode.objects.exists() and not Outgoing.objects.filter(body="", state="waiting").exists()
    assert not give_code(give_password(), APP.now()) and signs_in()
    (text,) = messages(address=ODILE["mobile"], state="waiting")
    assert not signs_in(backup.password, ODILE["email"]) and signs_in(text.body.split()[-1], ODILE["email"])
    (alert,) = outbox(address=MOBILES["NOORD"], state="waiting")
    assert "Smell of gas" in alert.body and f"{settings.PUBLIC_URL}/incidents/" in alert.body
