from django.urls import path

from compliance.views import register, work

urlpatterns = [
    path("register/export/", register.export, name="register-export"),
    path("register/template/", register.template, {"flat": False}, name="register-template"),
    path("register/template/list/", register.template, {"flat": True}, name="list-template"),
    path("new/technique/", work.technique_form, name="technique-add"),
    path("techniques/<int:pk>/edit/", work.technique_form, name="technique-edit"),
    path("meters/<int:meter_pk>/new/control/", work.control_form, name="control-add"),
    path("controls/<int:pk>/edit/", work.control_form, name="control-edit"),
    path("controls/<int:pk>/delete/", work.delete_control, name="control-delete"),
    path("stations/<str:code>/new/series-check/", work.series_check_form, name="series-check-add"),
    path("series-checks/<int:pk>/edit/", work.series_check_form, name="series-check-edit"),
    path("series-checks/<int:pk>/delete/", work.delete_series_check, name="series-check-delete"),
    path("stations/<str:code>/new/cost/", work.cost_form, name="cost-add"),
    path("costs/<int:pk>/edit/", work.cost_form, name="cost-edit"),
    path("costs/<int:pk>/delete/", work.delete_cost, name="cost-delete"),
]
