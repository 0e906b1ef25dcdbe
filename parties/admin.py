"""Django admin: parties and agreements are edited through the services, and all else is only read."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect

from common.faults import Refused, Stale
from common.messages import say
from parties.columns import PARTIES
from parties.models import Agreement, AuditEntry, Party
from parties.scope import current_viewer
from parties.services import save_party
from parties.writing import Batch
from ui.fields import add_faults, read_field
from ui.wording import wording


class ReadOnlyAdmin(admin.ModelAdmin):
    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


class PartyRowForm(forms.ModelForm):
    """Stages the change while it validates, so that a refusal shows at its field."""

    shown_version = forms.IntegerField(widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["shown_version"] = self.instance.version
        self.batch = Batch(current_viewer())

    def clean(self) -> dict[str, Any]:
        columns = {
            name: "agreement" if name == "reference" else name for name in self.cleaned_data if name != "shown_version"
        }
        values = {column: read_field(self, name, PARTIES[column].kind) for name, column in columns.items()}
        for name, column in columns.items():
            # A placeholder such as “?” passes as a field's text, and is then read as nothing.
            if self.fields[name].required and values[column] == "" and name not in self.errors:
                self.add_error(name, wording()(say("A value is required here.")))
        if not self.errors:
            try:
                self.party = save_party(self.batch, self._stored_party(), values)
            except Refused as refusal:
                add_faults(self, refusal)
        return self.cleaned_data

    def _stored_party(self) -> Party | None:
        if self.instance.pk is None:
            return None
        if self.cleaned_data["shown_version"] != self.instance.version:
            raise Stale
        return Party.objects.get(pk=getattr(self.instance, "dso_id", self.instance.pk))


class PartyRowAdmin(admin.ModelAdmin):
    form = PartyRowForm

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def changeform_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        try:
            return super().changeform_view(request, *args, **kwargs)
        except Refused as refusal:  # only in a race: the form has checked everything
            messages.error(request, wording()(refusal.faults[0].message))
            return HttpResponseRedirect(request.path)

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        form.batch.commit()
        obj.pk = obj.pk or form.party.pk


@admin.register(Party)
class PartyAdmin(PartyRowAdmin):
    list_display = ("code", "name", "role", "gln", "enterprise_number", "language")
    search_fields = ("code", "name")
    ordering = ("-role", "code")


@admin.register(Agreement)
class AgreementAdmin(PartyRowAdmin):
    list_display = ("dso", "reference", "series_interval", "corrective_days")
    readonly_fields = ("dso",)
    fields = ("dso", "reference", "series_interval", "corrective_days", "shown_version")
    ordering = ("dso__name",)

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False


@admin.register(AuditEntry)
class AuditEntryAdmin(ReadOnlyAdmin):
    list_display = ("at", "action", "subject_type", "label", "channel")
    list_filter = ("action", "channel")
    search_fields = ("label",)
