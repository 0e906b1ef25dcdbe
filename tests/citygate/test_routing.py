import pytest
from django.core.exceptions import ImproperlyConfigured
from django.urls import include, path, re_path

from citygate.routing import nested


def view(request):
    raise NotImplementedError


@pytest.mark.parametrize(
    "entry",
    [
        re_path(r"^old/(?P<pk>\d+)/$", view),
        path("app/", include(([path("", view, name="index")], "app"))),
        path("app/", include([path("", view)]), {"party": "TSO"}),
    ],
    ids=["regular expression", "namespace", "arguments"],
)
def test_a_route_that_nesting_would_change_is_refused(entry):
    with pytest.raises(ImproperlyConfigured, match="cannot be nested"):
        nested([path("", include([entry]))])
