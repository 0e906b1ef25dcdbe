"""The Documents page: a form per document, which answers with the file or with what is wrong."""

from typing import Any, ClassVar

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from common.dates import today
from common.faults import Refused
from common.messages import Message, say
from common.text import tidy
from compliance.documents import annex, dossier, downloads, labels
from core.parties.queries import dso_choices
from core.scope import current_viewer
from core.ui.fields import add_faults, read_field
from core.ui.i18n import get_translator
from core.ui.station_fields import suggesting
from core.writing import Batch
from formats.tables.identifiers import StationCode
from stations.models import Station
from stations.services.lookups import meter_named


def _date(label: Any, initial: Any = today) -> forms.CharField:
    return forms.CharField(label=label, required=False, initial=initial, widget=forms.DateInput({"type": "date"}))


def _station() -> forms.CharField:
    return forms.CharField(label=_("Station"), required=False, help_text=_("Leave it empty for all."))


class DocumentForm(forms.Form):
    """A form that asks for one document. The most specific field that is filled decides what that is about."""

    name: ClassVar[str]
    title: ClassVar[Message]
    about: ClassVar[Message]
    button: ClassVar[Message] = say("Download the PDF")

    def __init__(self, request: HttpRequest, dsos: dict[str, str]) -> None:
        data = request.GET if request.GET.get("document") == self.name else None
        super().__init__(data, auto_id=f"{self.name}-%s", label_suffix="")
        self.request, self.dsos = request, dsos
        if "station" in self.fields:
            self.fields["station"].widget.attrs |= suggesting(get_translator())
        if current_viewer().is_tso:
            choices = [*([] if len(dsos) == 1 else [("", "")]), *dsos.items()]
            self.fields = {"dso": forms.ChoiceField(label=_("DSO"), required=False, choices=choices), **self.fields}

    def download(self) -> HttpResponse:
        raise NotImplementedError

    def chosen_dso(self) -> str:
        code: str = self.cleaned_data["dso"] if "dso" in self.fields else next(iter(self.dsos))
        if not code:
            raise Refused.because(say("Choose a DSO."), "dso")
        return code

    def clean_station(self) -> str:
        return str(read_field(self, "station", StationCode()))


class DossierForm(DocumentForm):
    name, title = "dossier", dossier.TITLE
    about = say("The status of one station or all of a DSO’s on any day, with the record behind every due date.")

    station = _station()
    as_of = _date(_("As of"))

    def download(self) -> HttpResponse:
        if code := self.cleaned_data["station"]:
            return downloads.station_dossier(self.request, code)
        return downloads.dso_dossier(self.request, self.chosen_dso())


class ArchiveForm(DocumentForm):
    name, title = "archive", say("Dossier for a period")
    about = say(
        "A .zip with the dossier, the period’s lapses and records, their signed reports and certificates, and a list "
        "of their hashes."
    )
    button = say("Download the archive")

    station = _station()

    def __init__(self, request: HttpRequest, dsos: dict[str, str]) -> None:
        super().__init__(request, dsos)
        self.fields["from"] = _date(_("From"), today().replace(month=1, day=1))
        self.fields["until"] = _date(_("Until"))

    def download(self) -> HttpResponse:
        if code := self.cleaned_data["station"]:
            return downloads.station_archive(self.request, code)
        return downloads.dso_archive(self.request, self.chosen_dso())


class AnnexForm(DocumentForm):
    name, title = "annex", annex.TITLE
    about = say("The stations under an agreement and who owns and runs what, for both parties to sign.")

    as_of = _date(_("As of"))

    def download(self) -> HttpResponse:
        return downloads.annex_1(self.request, self.chosen_dso())


class LabelsForm(DocumentForm):
    name, title = "labels", labels.TITLE
    about = say(
        "A phone’s camera opens the station or the meter. Print at actual size on A4 sheets of 21 labels of "
        "63.5 × 38.1 mm."
    )

    station = _station()
    serial = forms.CharField(label=_("Serial number"), required=False, help_text=_("For one meter only."))
    first = forms.CharField(
        label=_("Start at label"),
        required=False,
        initial=1,
        help_text=_("For a sheet that is partly used."),
        widget=forms.NumberInput({"min": 1, "max": labels.PER_SHEET}),
    )

    def download(self) -> HttpResponse:
        if serial := tidy(self.cleaned_data["serial"]):
            return downloads.meter_label(self.request, meter_named(Batch(current_viewer()), serial).pk)
        if code := self.cleaned_data["station"]:
            return downloads.station_labels(self.request, code)
        return downloads.dso_labels(self.request, self.chosen_dso())


@require_safe
def documents(request: HttpRequest) -> HttpResponse:
    dsos = dso_choices()
    offered = [form(request, dsos) for form in (DossierForm, ArchiveForm, AnnexForm, LabelsForm)]
    for form in offered:
        if form.is_valid():
            try:
                return form.download()
            except Refused as refusal:
                add_faults(form, refusal)
    context = {"forms": offered, "has_stations": Station.objects.exists()}
    status = 400 if any(form.errors for form in offered) else 200
    return render(request, "compliance/documents/documents.html", context, status=status)
