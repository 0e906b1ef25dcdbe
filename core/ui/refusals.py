from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin

from common.faults import Refused
from core.orphans import as_stale
from core.ui.forms import status_of
from core.ui.outage import out_of_service


class RefusalMiddleware(MiddlewareMixin):
    """Shows a page with the cause for a refusal that no form has caught."""

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        if not isinstance(exception := as_stale(exception), Refused):
            return None
        if isinstance(exception, OSError):  # the file storage is at fault, not the input
            return out_of_service(request)
        return render(request, "refused.html", {"faults": exception.faults}, status=status_of(exception))
