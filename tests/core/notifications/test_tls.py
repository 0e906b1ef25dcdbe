"""Mail through a real server that insists on TLS and a password."""

import ipaddress
import ssl
from datetime import datetime, timedelta

import pytest
from aiosmtpd.smtp import AuthResult
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from citygate import environment
from core.notifications.delivery import drain
from tests.core.notifications.actions import now, post

pytestmark = pytest.mark.filterwarnings("ignore:Requiring AUTH", "ignore:Session.login_data")


def self_signed(path):
    key, name = ec.generate_private_key(ec.SECP256R1()), x509.Name.from_rfc4514_string("CN=mail")
    loopback = x509.SubjectAlternativeName([x509.IPAddress(ipaddress.ip_address("127.0.0.1"))])
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, datetime(2020, 1, 1), datetime(2120, 1, 1))
    certificate = builder.add_extension(loopback, critical=False).sign(key, hashes.SHA256())
    pem = serialization.Encoding.PEM
    private = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    path.write_bytes(certificate.public_bytes(pem) + private)
    return path


@pytest.mark.parametrize("scheme", ["smtp+tls", "smtp+ssl"])
def test_mail_leaves_only_with_a_trusted_certificate_and_the_right_password(
    fleet, mail_server, settings, clock, tmp_path, monkeypatch, scheme
):
    certificate, heard = self_signed(tmp_path / "mail.pem"), []
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate)

    def check(server, session, envelope, mechanism, given):
        heard.append(bool(server.transport.get_extra_info("ssl_object")))
        return AuthResult(success=(given.login, given.password) == (b"me@tso.example", b"p/ss"), handled=False)

    starttls = {"tls_context": context, "require_starttls": True}
    # aiosmtpd counts only STARTTLS as TLS.
    security = starttls if scheme == "smtp+tls" else {"ssl_context": context, "auth_require_tls": False}
    mail_server.start(authenticator=check, auth_required=True, **security)
    message = post("a@noord.example", body="Chênée")

    def cause_with(password):
        url = f"{scheme}://me%40tso.example:{password}@127.0.0.1:{mail_server.port}"
        for name, value in environment.mail_server(url).items():
            setattr(settings, name, value)
        clock.shift(timedelta(hours=1))
        drain()
        return now(message).cause

    assert "CERTIFICATE_VERIFY_FAILED" in cause_with("p%2Fss") and heard == []
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
    assert cause_with("wrong").startswith("535")
    assert (cause_with("p%2Fss"), now(message).state) == ("", "sent")
    assert [mail.text.strip() for mail in mail_server.mails] == ["Chênée"] and set(heard) == {True}
