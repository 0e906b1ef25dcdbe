"""The stations that a field suggests while someone types in it."""

from django.http import HttpRequest, JsonResponse
from django.views.decorators.http import require_safe

from stations.naming import suggestions


@require_safe
def station_suggestions(request: HttpRequest) -> JsonResponse:
    return JsonResponse({"suggestions": [{"label": str(each)} for each in suggestions(request.GET.get("q", ""))]})
