"""The demo's inbox."""

import email
import email.policy
from pathlib import Path

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render

_LATEST = 30


@login_not_required
def inbox(request: HttpRequest) -> HttpResponse:
    """Show the latest e-mails and SMS messages that the demo would have sent."""
    if not settings.DEMO_PASSWORD:
        raise Http404
    latest = sorted(settings.OUTBOX_FOLDER.glob("*.[et][mx][lt]"), reverse=True)[:_LATEST]
    return render(request, "accounts/inbox.html", {"inbox": map(_read, latest)})


def _read(path: Path) -> tuple[str, str, str]:
    if path.suffix == ".txt":
        header, _gap, text = path.read_text("utf-8").partition("\n\n")
        return header.removeprefix("To: "), "SMS", text
    mail = email.message_from_bytes(path.read_bytes(), policy=email.policy.default)
    body = mail.get_body()
    return mail["To"], mail["Subject"], body.get_content() if body else ""
