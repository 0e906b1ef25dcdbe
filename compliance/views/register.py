from django.http import HttpRequest, HttpResponse

from common.dates import today
from compliance.register import writing
from compliance.stored_register import stored_register
from ui.downloads import workbook
from ui.wording import wording


def export(request: HttpRequest) -> HttpResponse:
    return workbook(writing.tables_of(stored_register()), f"register-{today()}")


def template(request: HttpRequest, flat: bool) -> HttpResponse:
    return workbook(writing.template(wording(), flat), "citygate-list" if flat else "citygate-register")
