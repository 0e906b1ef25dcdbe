from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from accounts.helpdesk.models import Announcement, Figures
from citygate.portal.public import figures
from citygate.portal.public.emails import mail_to_spocs
from common.faults import BadValue, Stale
from common.messages import say
from common.types import Values
from core.decorators import admin_only
from core.ui.cells import url
from core.ui.forms import FormPage
from core.ui.i18n import get_translator
from core.ui.selection import whole_number
from core.writing import commit


@admin_only
def figures_page(request: HttpRequest) -> HttpResponse:
    if request.method != "POST":
        context = {"published": Figures.objects.first(), "totals": commit(figures.totals_today).row}
        return render(request, "accounts/helpdesk/figures.html", context)
    try:
        seen = [whole_number(request.POST.get(name, "")) for name in ("in_scope", "compliant")]
    except BadValue:
        raise Stale from None
    commit(figures.publish, *seen)
    messages.success(request, _("The figures are public."))
    return redirect("fleet-figures")


@admin_only
@require_POST
def withdraw_figures(request: HttpRequest) -> HttpResponse:
    commit(figures.withdraw)
    messages.success(request, _("The figures are no longer public."))
    return redirect("fleet-figures")


@admin_only
def mail_announcement(request: HttpRequest, pk: int) -> HttpResponse:
    announcement = get_object_or_404(Announcement, pk=pk)

    def save(values: Values) -> str:
        commit(mail_to_spocs, announcement)
        return url("announcements")

    return FormPage(
        say("Mail this to every party’s SPOCs?"),
        [],
        save,
        url("announcements"),
        editing=True,
        depends_on=announcement.version,
        intro=say(
            "{heading}: {text}",
            heading=announcement.title(get_translator()),
            text=announcement.text(get_translator().language)[1],
        ),
        submit=say("Send"),
        done=say("The mail is on its way."),
    ).respond(request)
