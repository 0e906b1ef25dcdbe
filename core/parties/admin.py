"""Django admin: a model is edited through its services, or only read."""

from collections.abc import Callable, Mapping
from typing import Any, ClassVar

from django import forms
from django.contrib import admin, messages
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect

from common.faults import Refused, Stale
from common.messages import say
from core.audit.models import AuditEntry
from core.models import Tracked
from core.parties.columns import PARTIES
from core.parties.models import Agreement, Party
from core.parties.services import save_party
from core.scope import current_viewer
from core.ui.fields import add_faults, read_field, typed_style
from core.ui.i18n import get_translator
from core.writing import Batch
from formats.tables.schema import Table


class ReadOnlyAdmin(admin.ModelAdmin):
    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


class ServiceForm(forms.ModelForm):
    """An admin form that reads its fields as the columns of `table`, and stages the change while it validates.

    A refusal therefore shows at its field. `columns` maps the fields that the table calls by another name.
    """

    table: ClassVar[Table]
    columns: ClassVar[Mapping[str, str]] = {}

    shown_version = forms.IntegerField(widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["shown_version"] = self.instance.version
        self.batch, self.style = Batch(current_viewer()), typed_style()

    def stage(self, stored: Any, values: dict[str, Any]) -> Tracked:
        """Call the service. `stored` is the row as it is, or None for a new one."""
        raise NotImplementedError

    def clean(self) -> dict[str, Any]:
        names = [name for name in self.cleaned_data if name != "shown_version"]
        values = {self.columns.get(name, name): self._read(name) for name in names}
        if not self.errors:
            try:
                self.staged = self.stage(self._stored(), values)
            except Refused as refusal:
                add_faults(self, refusal)
        return self.cleaned_data

    def _read(self, name: str) -> Any:
        if isinstance(self.fields[name], forms.ModelChoiceField):
            return self.cleaned_data[name]
        value = read_field(self, name, self.table[self.columns.get(name, name)].kind, self.style)
        # A placeholder such as “?” passes as a field's text, and is then read as nothing.
        if self.fields[name].required and value == "" and name not in self.errors:
            self.add_error(name, get_translator()(say("A value is required here.")))
        return value

    def _stored(self) -> Any:
        """Fetch the row afresh, because Django's form writes unchecked values to its own instance."""
        if self.instance.pk is None:
            return None
        version = self.cleaned_data["shown_version"]
        if (stored := type(self.instance).objects.filter(pk=self.instance.pk, version=version).first()) is None:
            raise Stale
        return stored


class ServiceAdmin(admin.ModelAdmin):
    """The admin for a `ServiceForm`. It skips Django's own log, which would keep names that must be erasable."""

    actions = None

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def changeform_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return _unless_refused(super().changeform_view, request, *args, **kwargs)

    def delete_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return _unless_refused(super().delete_view, request, *args, **kwargs)

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        form.batch.commit()
        obj.pk = obj.pk or form.staged.pk
        for warning in form.style.warnings:
            messages.warning(request, get_translator()(warning))

    def _log_nothing(self, *args: Any, **kwargs: Any) -> Any:
        return None

    log_addition = log_change = log_deletions = _log_nothing


def _unless_refused(view: Callable[..., HttpResponse], request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
    try:
        return view(request, *args, **kwargs)
    except Refused as refusal:  # only in a race: the form has checked everything
        messages.error(request, get_translator()(refusal.faults[0].message))
        return HttpResponseRedirect(request.path)


class PartyForm(ServiceForm):
    table = PARTIES

    def stage(self, stored: Party | None, values: dict[str, Any]) -> Party:
        return save_party(self.batch, stored, values)


class AgreementForm(ServiceForm):
    table, columns = PARTIES, {"reference": "agreement"}
    # As text: Django's IntegerField would read 1.000 as 1 before the column could ask.
    corrective_days = forms.CharField(label=Agreement._meta.get_field("corrective_days").verbose_name)

    def stage(self, stored: Agreement, values: dict[str, Any]) -> Party:
        return save_party(self.batch, stored.dso, values)


@admin.register(Party)
class PartyAdmin(ServiceAdmin):
    form = PartyForm
    list_display = ("code", "name", "role", "gln", "enterprise_number", "language")
    search_fields = ("code", "name")
    ordering = ("-role", "code")


@admin.register(Agreement)
class AgreementAdmin(ServiceAdmin):
    form = AgreementForm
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
