"""The admin's forms for an agreement and the versions of its annexes."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.template.loader import render_to_string

from common.messages import say
from common.types import Values
from compliance.agreements import columns
from compliance.agreements.effect import Effect, effect_of
from compliance.agreements.models import AnnexVersion
from compliance.agreements.queries import VERSION_ROWS, agreement_or_404
from compliance.agreements.services import agreements
from core.decorators import admin_only
from core.exchange.attachments import ATTACHMENT
from core.parties.columns import AGREEMENT_DATES
from core.parties.models import Agreement
from core.ui.cells import url
from core.ui.forms import FormPage, Preview, Section
from core.ui.service_forms import confirm_deletion, saving

_SIGNED_FILE = ATTACHMENT.but(label=say("Signed file"))


@admin_only
def edit_agreement(request: HttpRequest, code: str) -> HttpResponse:
    row, back = agreement_or_404(code), url("agreement", code)

    def preview(values: Values) -> Preview | None:
        if all(values[column.name] == row[column.name] for column in columns.SETTINGS):
            return None
        effect = effect_of(row, values)
        return Preview(
            render_to_string("compliance/agreements/effect.html", {"effect": effect}), must_be_seen=effect != Effect()
        )

    return FormPage(
        say("Agreement with {dso}", dso=row["name"]),
        [
            Section((columns.REFERENCE, *AGREEMENT_DATES)),
            Section([column.but(required=True) for column in columns.SETTINGS], say("Settings for the rules")),
        ],
        saving(agreements.save_agreement, Agreement.objects.get(dso=row["dso_id"]), back),
        back,
        row,
        editing=True,
        preview=preview,
    ).respond(request)


@admin_only
def add_version(request: HttpRequest, code: str) -> HttpResponse:
    row, back = agreement_or_404(code), url("agreement", code)
    return FormPage(
        say("New version of an annex for {dso}", dso=row["name"]),
        [Section((*columns.ANNEX_VERSION, _SIGNED_FILE))],
        saving(agreements.save_version, None, back, dso=code),
        back,
        intro=say("The DSO’s contract contacts are told by e-mail. The signed file can follow later."),
        choices={"annex": columns.ANNEXES},
    ).respond(request)


@admin_only
def edit_version(request: HttpRequest, pk: int) -> HttpResponse:
    version = get_object_or_404(AnnexVersion, pk=pk)
    back = url("agreement", version.dso.code)
    return FormPage(
        say("Version of an annex for {dso}", dso=version.dso.name),
        [Section((*columns.ANNEX_VERSION, _SIGNED_FILE))],
        saving(agreements.save_version, version, back),
        back,
        VERSION_ROWS.rows(pk=pk)[0],
        editing=True,
        depends_on=version.sha256,
        intro=say("A new file replaces {name}.", name=version.name) if version.sha256 else None,
        choices={"annex": columns.ANNEXES},
        links=[(say("Delete"), url("annex-version-delete", pk))],
    ).respond(request)


@admin_only
def delete_version(request: HttpRequest, pk: int) -> HttpResponse:
    version = get_object_or_404(AnnexVersion, pk=pk)
    what = say("{annex}, version {version}", annex=columns.ANNEXES[version.annex], version=version.edition)
    return confirm_deletion(request, what, agreements.remove_version, version, url("agreement", version.dso.code))
