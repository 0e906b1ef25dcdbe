"""Redis over TLS, nginx's logs and a gateway's rights, against the real programs on loopback."""

import os
import shutil
import socket
import ssl
import subprocess
import tempfile
from contextlib import closing, contextmanager
from http.client import HTTPSConnection
from pathlib import Path

import pytest
from kombu import Connection
from kombu.exceptions import OperationalError

from citygate import environment
from tests.citygate.commands import deployment
from tests.citygate.commands.installation import eventually
from tests.core.notifications.servers import free_port


def needs(*programs):
    return pytest.mark.skipif(not all(map(shutil.which, programs)), reason=f"needs {' and '.join(programs)}")


def certify(folder, name="IP:127.0.0.1"):
    command = f"openssl req -x509 -newkey ed25519 -nodes -subj /CN=test -addext subjectAltName={name}"
    subprocess.run([*command.split(), "-keyout", "key.pem", "-out", "certificate.pem"], cwd=folder, check=True)
    return folder / "certificate.pem"


@contextmanager
def running(command, folder, port):
    def listens():
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    with (
        (folder / "output.log").open("w") as log,
        subprocess.Popen(command, cwd=folder, stdout=log, stderr=log) as server,
    ):
        try:
            eventually(listens, 20)
            yield
        finally:
            server.terminate()


@needs("redis-server", "openssl")
@pytest.mark.parametrize("name", ["IP:127.0.0.1", "DNS:other.example"])
def test_redis_over_tls_must_show_a_trusted_certificate_for_its_own_name(tmp_path, name):
    certificate, port = certify(tmp_path, name), free_port()
    tls = f"--tls-port {port} --tls-cert-file certificate.pem --tls-key-file key.pem --tls-auth-clients no"

    def refusal(query=""):
        try:
            with Connection(environment.broker(f"rediss://127.0.0.1:{port}/0{query}")) as broker:
                broker.ensure_connection(max_retries=0)
        except OperationalError as error:
            return str(error)
        return ""

    with running(["redis-server", "--bind", "127.0.0.1", "--port", "0", "--save", "", *tls.split()], tmp_path, port):
        assert "CERTIFICATE_VERIFY_FAILED" in refusal()
        trusted = refusal(f"?ssl_ca_certs={certificate}")
        assert trusted == "" if name.startswith("IP") else "mismatch" in trusted
        assert refusal("?ssl_cert_reqs=none") == ""


@needs("nginx", "openssl")
def test_nginx_logs_that_the_portal_is_down_but_no_secret_link(tmp_path):
    trust, port = ssl.create_default_context(cafile=certify(tmp_path)), free_port()
    with socket.socket() as portal:  # bound, so that it is nobody else's, and not listening
        portal.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{portal.getsockname()[1]}"
        (tmp_path / "nginx.conf").write_text(deployment.nginx_configuration(tmp_path, address, free_port(), port))
        with running(["nginx", "-e", "stderr", "-c", str(tmp_path / "nginx.conf")], tmp_path, port):
            for path, headers, status in (
                ("/a/hush/", {}, 502),
                ("/calendar/hush.ics", {}, 502),
                ("/static/citygate.css", {"Referer": "https://127.0.0.1/a/hush/"}, 502),
                ("/a/hush/", {"Content-Length": str(2**30)}, 413),
            ):
                with closing(HTTPSConnection("127.0.0.1", port, context=trust)) as browser:
                    browser.request("GET", path, headers=headers)
                    assert browser.getresponse().status == status
    logged = "".join(path.read_text() for path in tmp_path.glob("*.log"))
    assert "hush" not in logged and logged.count("status=502 seconds") == 3


@needs("setfacl")
@pytest.mark.skipif(os.name != "posix" or os.geteuid() != 0, reason="acts as two users, which takes root")
def test_under_the_units_modes_a_gateway_uses_its_own_partys_folders_and_nothing_else():
    service, gateway, unit = 60001, 60002, "citygate-.service.d/common.conf"
    (umask,), (mode,) = (deployment.in_unit(unit, key) for key in ("UMask", "StateDirectoryMode"))
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch).chmod(0o755)
        script, home = shutil.copy(deployment.DEPLOY / "citygate-gateway.sh", scratch), Path(scratch, "citygate")
        home.mkdir(int(mode, 8))
        os.chown(home, service, service)

        def works(user, command):
            identity = {
                "user": user,
                "group": user,
                "extra_groups": [],
                "umask": int(umask, 8) if user == service else 0o77,
            }
            return subprocess.run(["sh", "-ec", command], cwd=scratch, **identity).returncode == 0

        own, other = home / "parties/NOORD", home / "parties/ZUID"
        assert works(service, f"mkdir -p {own}/inbox {own}/outbox {other}/inbox; touch {home}/data {own}/outbox/old")
        assert not works(gateway, f"touch {own}/inbox/in")
        assert works(service, f"{script} {gateway} {own}; touch {own}/outbox/new")
        home.chmod(int(mode, 8))  # as systemd does at each start
        assert works(gateway, f"touch {own}/inbox/.in; mv {own}/inbox/.in {own}/inbox/in")
        assert works(service, f"cat {own}/inbox/in; rm {own}/inbox/in")
        assert works(gateway, f"cat {own}/outbox/old {own}/outbox/new; rm {own}/outbox/new")
        for command in (f"cat {home}/data", f"ls {home}", f"touch {other}/inbox/in", f"mv {own}/inbox {own}/moved"):
            assert not works(gateway, command), command
