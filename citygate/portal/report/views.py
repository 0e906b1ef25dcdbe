"""The report's page and PDF, and the switch for its monthly mail."""

from dataclasses import asdict

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from citygate.portal.report.choice import chosen_in
from citygate.portal.report.figures.report import Report
from citygate.portal.report.panels import sheet_of
from citygate.portal.report.schedule import day_of_mail, late_mails
from citygate.portal.report.services import own_subscription, set_subscription
from citygate.portal.report.sheet import on_paper
from citygate.portal.report.wording import address, file_name, month_name
from common.dates import add_months, today
from common.gas_time import months_between
from common.messages import say
from common.text import tidy
from core.parties.queries import dso_filter_choices
from core.ui.downloads import download
from core.ui.i18n import get_translator
from core.writing import commit
from formats.pdf import PDF_TYPE, to_pdf
from formats.tables.months import iso_month

_MONTHS_OFFERED = 60


@require_safe
def report_page(request: HttpRequest) -> HttpResponse:
    (period, dso), words, subscription = chosen_in(request.GET), get_translator(), own_subscription()
    months = {period.month, *months_between(add_months(today(), -_MONTHS_OFFERED), today())}
    context = {
        "sheet": sheet_of(Report(period, dso), words),
        "month": iso_month(period.month),
        "months": {iso_month(month): month_name(month, words) for month in sorted(months, reverse=True)},
        "dso": dso,
        "dsos": dso_filter_choices(),
        "pdf": address("management-report-pdf", month=iso_month(period.month), dso=dso),
        "next_mail": subscription and day_of_mail(subscription.next_month),
        "mail_is_late": subscription and late_mails().filter(pk=subscription.pk).exists(),
    }
    return render(request, "citygate/portal/report/report.html", context)


@require_safe
def report_pdf(request: HttpRequest) -> HttpResponse:
    report = Report(*chosen_in(request.GET))
    sheet = asdict(sheet_of(report, get_translator()))
    return download(to_pdf(on_paper(sheet)), f"{file_name(report)}.pdf", PDF_TYPE)


@require_POST
def switch_mail(request: HttpRequest) -> HttpResponse:
    wanted = request.POST.get("subscribed") == "yes"
    commit(set_subscription, wanted)
    done = say("You will get the report each month.") if wanted else say("You will no longer get the report by e-mail.")
    messages.success(request, get_translator()(done))
    return redirect(
        address("management-report", **{name: tidy(request.POST.get(name, "")) for name in ("month", "dso")})
    )
