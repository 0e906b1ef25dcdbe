"""Downloads of the register and of its blank templates."""

from django.http import HttpRequest, HttpResponse

from common.dates import today
from compliance.exporting import exported_tables
from compliance.register import writing
from core.ui.downloads import workbook
from core.ui.i18n import get_translator


def export(request: HttpRequest) -> HttpResponse:
    return workbook(exported_tables(), f"register-{today()}")


def template(request: HttpRequest, flat: bool) -> HttpResponse:
    return workbook(writing.template(get_translator(), flat), "citygate-list" if flat else "citygate-register")
