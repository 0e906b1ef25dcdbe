"""The manual's own example, against Debian's Kannel on loopback. Its fakesmsc stands for the mobile network."""

import os
import re
import socket
import subprocess
import time
from contextlib import ExitStack
from pathlib import Path
from urllib.parse import unquote_to_bytes

import pytest

from core.notifications.delivery import drain
from core.notifications.outbox import SMS_CHARACTERS, retry_waiting
from core.scope import unscoped
from tests.core.notifications.actions import now, post
from tests.core.notifications.servers import free_port
from tests.incidents.actions import MOBILES, PHONES, outbox, report, staff
from tests.paths import ROOT

BEARERBOX, SMSBOX, FAKESMSC = "/usr/sbin/bearerbox", "/usr/sbin/smsbox", "/usr/lib/kannel/test/fakesmsc"
MANUAL = (ROOT / "docs" / "operate" / "messages.md").read_text()
CONFIGURATION = """group = core
admin-port = {admin}
admin-interface = 127.0.0.1
admin-password = test
smsbox-port = {boxes}
smsbox-interface = 127.0.0.1

group = smsc
smsc = fake
port = {network}
our-host = 127.0.0.1
connect-allow-ip = 127.0.0.1

group = smsbox
bearerbox-host = 127.0.0.1
sendsms-port = {sendsms}
sendsms-interface = 127.0.0.1

"""

_CAN_RUN = Path(FAKESMSC).exists() or os.environ.get("REQUIRE_TOOLS")
pytestmark = [
    pytest.mark.any_database,
    pytest.mark.skipif(not _CAN_RUN, reason="needs Debian's kannel and kannel-extras"),
]


def wait_for(condition):
    until = time.monotonic() + 30
    while not (found := condition()):
        assert time.monotonic() < until
        time.sleep(0.05)
    return found


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    folder, ports = (
        tmp_path_factory.mktemp("kannel"),
        {name: free_port() for name in re.findall(r"{(\w+)}", CONFIGURATION)},
    )
    user = re.search(r"group = sendsms-user\n[^`]*", MANUAL)[0]
    (folder / "kannel.conf").write_text(CONFIGURATION.format(**ports) + user)
    with ExitStack() as stack:

        def start(*command):
            log = stack.enter_context((folder / f"{Path(command[0]).name}.log").open("wb"))
            process = subprocess.Popen(command, cwd=folder, stdin=subprocess.PIPE, stdout=log, stderr=log)
            stack.enter_context(process)
            stack.callback(process.kill)

        start(BEARERBOX, "kannel.conf")
        wait_for(lambda: is_listening(ports["boxes"]))
        start(SMSBOX, "kannel.conf")
        start(FAKESMSC, "-H", "127.0.0.1", "-r", str(ports["network"]), "-m", "0", "1 2 text unused")
        wait_for(lambda: is_listening(ports["sendsms"]))
        yield ports["sendsms"], folder / "fakesmsc.log"


@pytest.fixture
def phone(running, fleet, settings, tmp_path):
    """Gives the text that a number has got, once all of its parts are there."""
    port, log = running
    example = dict(re.findall(r"(SMS_\w+)='(.*)'", re.search(r"SMS_URL='http://127.0.0.1:13013[^`]*", MANUAL)[0]))
    for name, value in example.items():
        setattr(settings, name, value.replace("13013", str(port)))
    settings.OUTBOX_FOLDER = tmp_path

    def text_for(number):
        parts = re.findall(rf"Got message \d+: <\S+ {re.escape(number)} udh (\S+) data (\S+)>", log.read_text())
        # A part's header ends in the number of parts, and its own.
        parts = sorted([unquote_to_bytes(each.replace("+", " ")) for each in part] for part in parts)
        return parts and len(parts) == parts[0][0][-2] and b"".join(data for _, data in parts).decode("utf-16-be")

    return lambda number: wait_for(lambda: text_for(number))


def test_an_incident_arrives_whole_with_the_number_to_call_and_the_link(phone):
    staff()
    report("NOORD", summary="Odeur de gaz près de la vanne d’entrée, 5 m³/h " * 4)
    (message,) = outbox(address=MOBILES["TSO"])
    drain()
    text = phone(MOBILES["TSO"])
    assert text == message.body and PHONES["NOORD"] in text and re.search(r"/a/[\w-]+/$", text)
    assert now(message).state == "sent"


@pytest.mark.parametrize(("number", "letter"), [("+32470000011", "é"), ("+32470000012", "🔥")])
def test_the_longest_text_arrives_whole(phone, number, letter):
    post(mobile=number, body=letter * SMS_CHARACTERS)
    drain()
    assert phone(number) == letter * SMS_CHARACTERS


def test_a_message_waits_for_a_wrong_password_to_be_mended(phone, settings):
    right, settings.SMS_URL = settings.SMS_URL, settings.SMS_URL.replace("SECRET", "wrong")
    message = post(mobile="+32470000013", body="long " * 20 + "text")
    drain()
    assert (now(message).state, now(message).cause[:8]) == ("waiting", "HTTP 403")
    settings.SMS_URL = right
    with unscoped():
        retry_waiting()
    drain()
    assert phone("+32470000013") == message.body
