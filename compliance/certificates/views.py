"""Takes a certificate's file, and hands it to the form of a control or a test."""

from dataclasses import replace
from typing import Any
from urllib.parse import urlencode

from django.core import signing
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from common.faults import Refused
from common.messages import say
from common.types import Values
from compliance.certificates.reading import FILE, Subject, read_for, require_right
from core.decorators import writers_only
from core.exchange import originals
from core.scope import current_viewer
from core.ui.cells import url
from core.ui.forms import FormPage, Saved, Section
from formats.tables.sources import InputFile

READ_ONE = say("Read a digital certificate")


def _signer(subject: Subject) -> signing.TimestampSigner:
    """The address names a stored file, so it must work only for who uploaded that, and for this subject."""
    return signing.TimestampSigner(salt=f"certificate:{current_viewer().user_id}:{subject.audit_topic}")


@writers_only
def upload(request: HttpRequest, model: type[Subject], form: str, pk: int) -> HttpResponse:
    subject: Any = get_object_or_404(model, pk=pk)
    require_right(subject)

    def save(values: Values) -> Saved:
        file = values[FILE.name]
        read_for(subject, file.data)
        held = _signer(subject).sign_object([originals.hold(file.data), originals.plain_name(file.name)])
        return Saved(f"{url(form, pk)}?{urlencode({'certificate': held})}", None)

    return FormPage(
        say("Read a digital certificate of {serial}", serial=subject.serial),
        [Section([FILE])],
        save,
        url(form, pk),
        intro=say("It fills in the form, which you then check and save. The file is kept with the record."),
        submit=say("Read it"),
    ).respond(request)


def filled_in(page: FormPage, request: HttpRequest, subject: Subject, upload_page: str) -> FormPage:
    """Return the form of a new record filled in from the certificate in its address, or with a link to read one."""
    if not (held := request.GET.get("certificate")):
        return replace(page, links=[*page.links, (READ_ONE, url(upload_page, subject.pk))])
    try:
        sha256, name = _signer(subject).unsign_object(held, max_age=originals.GRACE)
    except signing.BadSignature:
        raise Refused.because(say("This certificate is no longer at hand. Read its file again.")) from None
    file = InputFile(name, originals.read(sha256))
    mapped = read_for(subject, file.data)
    return replace(
        page,
        initial={**page.initial, "date": None, **mapped.values},
        intro=say("Filled in from {name}. Nothing is saved yet: check it, then save.", name=name),
        notes=mapped.notes,
        save=lambda values: page.save(values | {"evidence": file}),
    )
