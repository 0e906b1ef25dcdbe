from django.urls import path

from citygate.portal.today import answering, needs_me, overview
from compliance.models import Control, InstrumentTest, SeriesCheck

_SIGNABLE = {"series-check": SeriesCheck, "control": Control, "instrument-test": InstrumentTest}

urlpatterns = [
    path("", needs_me.needs_me, name="dashboard"),
    path("overview/", overview.overview, name="overview"),
    *(
        path(f"{name}s/<int:pk>/answer/", answering.answer_page, {"model": model}, name=f"{name}-answer")
        for name, model in _SIGNABLE.items()
    ),
]
