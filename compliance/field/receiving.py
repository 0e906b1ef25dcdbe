"""Reads the request in which a phone sends an entry, and words the answer."""

from typing import Any

from django import forms as django_forms
from django.http import HttpRequest

from accounts.models import User
from common.faults import Fault, Place, Refused
from common.messages import Translator, say, verbatim
from compliance.columns.instruments import TESTED_KIND
from compliance.field import forms
from compliance.field.entries import Entry
from compliance.field.models import Delivery
from compliance.models import InstrumentTest, SeriesCheck
from compliance.records import instrument_report, series_report
from compliance.records.content import facts_of
from core.exchange.attachments import UPLOAD
from core.idempotency.digests import digest
from core.ui.fields import ColumnForm
from formats.tables.sources import InputFile

TYPED = "typed"


class Envelope(django_forms.Form):
    """What an entry has beside the fields of its form. `signature` is a drawing, or the word `typed`."""

    key = django_forms.RegexField(r"^[0-9a-f]{32}$")
    user = django_forms.IntegerField()
    form = django_forms.ChoiceField(choices=[(name, name) for name in forms.FORMS])
    plan = django_forms.IntegerField(required=False, min_value=1, max_value=2**62)
    station = django_forms.CharField(max_length=32)
    dso = django_forms.CharField(max_length=100)
    subject = django_forms.CharField(required=False, max_length=200)
    signature = django_forms.CharField(required=False)
    changed_after_signing = django_forms.BooleanField(required=False)


def read_entry(request: HttpRequest) -> Entry:
    about = _cleaned(Envelope(request.POST)).copy()
    if about.pop("user") != request.user.pk:
        raise Refused.because(say("This entry is another user’s. Only that user can send it."))
    form = ColumnForm(forms.columns_of(about["form"]), request.POST, values={})
    typed, signature = _cleaned(form), about.pop("signature")
    if bool(signature) != bool(form.values.get("witness")):
        raise Refused.because(say("Give both the witness’s name and their signature, or neither."), "witness")
    files = request.FILES.getlist("photos")
    if len(files) > forms.MOST_PHOTOS:
        raise Refused.because(say("An entry has at most {limit} photos.", limit=forms.MOST_PHOTOS))
    if any((file.size or 0) > UPLOAD.most for file in files):
        raise Refused.because(UPLOAD.too_large)
    # Empty fields are left out, so that an entry keeps its digest when a release adds a field to its form.
    content = digest({name: text for name, text in typed.items() if text}, signature, files)
    photos = {(data := file.read()): InputFile(file.name or "photo", data) for file in files}
    drawing = "" if signature == TYPED else signature
    return Entry(**about, digest=content, values=form.values, photos=list(photos.values()), drawing=drawing)


def _cleaned(form: django_forms.Form) -> dict[str, Any]:
    if not form.is_valid():
        raise Refused(
            Fault(verbatim(str(error)), Place(column=name)) for name, errors in form.errors.items() for error in errors
        )
    return form.cleaned_data


def outcome(delivery: Delivery, words: Translator) -> dict[str, Any]:
    """Return a stored entry's page, and the server's verdict with its remarks. A swap has no verdict."""
    paragraphs, verdict = [], ""
    if delivery.form == forms.CHECK and (check := SeriesCheck.objects.filter(pk=delivery.record_id).first()):
        paragraphs, verdict = list(series_report.verdict(facts_of(check), words)), check.verdict
    elif delivery.form in TESTED_KIND.labels and (test := InstrumentTest.objects.filter(pk=delivery.record_id).first()):
        paragraphs, verdict = list(instrument_report.verdict(facts_of(test), words)), test.verdict
    return {"page": delivery.page, "verdict": verdict, "remarks": [vars(each) for each in paragraphs]}


def not_stored(user: User, keys: list[str]) -> list[str]:
    """Return those of the entries that a phone has sent which the portal lacks, as after the restore of a backup."""
    stored = set(Delivery.objects.filter(user=user, key__in=[*filter(str.isalnum, keys)]).values_list("key", flat=True))
    return [key for key in keys if key not in stored]
