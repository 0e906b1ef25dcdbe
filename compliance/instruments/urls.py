from django.urls import path

from compliance.certificates.views import upload
from compliance.instruments.views import instrument, lists, placements, settings, tests, uncertainty
from compliance.models import Instrument

_CERTIFICATE = {"model": Instrument, "form": "instrument-test-add"}

urlpatterns = [
    path("instruments/", lists.instruments, name="instruments"),
    path("new/instrument/", instrument.instrument_form, name="instrument-add"),
    path("instruments/<int:pk>/", instrument.instrument_page, name="instrument"),
    path("instruments/<int:pk>/edit/", instrument.instrument_form, name="instrument-edit"),
    path("instruments/<int:pk>/certificate/", upload, _CERTIFICATE, name="instrument-certificate"),
    path("instruments/<int:instrument_pk>/new/test/", tests.test_form, name="instrument-test-add"),
    path("instrument-tests/", lists.tests, name="instrument-tests"),
    path("instrument-tests/<int:pk>/edit/", tests.test_form, name="instrument-test-edit"),
    path("stations/<str:code>/new/instrument/", placements.place, name="instrument-place"),
    path("instrument-placements/<int:pk>/swap/", placements.swap, name="instrument-swap"),
    path("instrument-placements/<int:pk>/remove/", placements.take_out, name="instrument-take-out"),
    path("instrument-placements/<int:pk>/edit/", placements.correct, name="instrument-placement-edit"),
    path("instrument-placements/<int:pk>/delete/", placements.delete, name="instrument-placement-delete"),
    path("instrument-settings/", settings.setting_list, name="instrument-settings"),
    path("new/instrument-setting/", settings.setting_form, name="instrument-setting-add"),
    path("instrument-settings/<int:pk>/edit/", settings.setting_form, name="instrument-setting-edit"),
    path("instrument-settings/<int:pk>/delete/", settings.delete_setting, name="instrument-setting-delete"),
    path("stations/<str:code>/uncertainty/", uncertainty.uncertainty_page, name="uncertainty"),
]
