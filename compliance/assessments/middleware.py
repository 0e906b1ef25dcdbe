from collections.abc import Callable

from django.http import HttpRequest, HttpResponse

from compliance.assessments.refresh import renew_lapsed


def up_to_date_middleware(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    """Renew lapsed assessments before each request.

    So no response rests on yesterday's status or yesterday's DSO, even if the scheduler has stopped.
    """

    def middleware(request: HttpRequest) -> HttpResponse:
        renew_lapsed()
        return get_response(request)

    return middleware
