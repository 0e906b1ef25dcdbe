from django.urls import path

from operations.views import forecasts, inspections, notices, schemes, station, visits

urlpatterns = [
    path("stations/<str:code>/operations/", station.station_page, name="station-operations"),
    path("notices/", notices.notice_list, name="notices"),
    path("notices/new/", notices.add_notice, name="notice-add"),
    path("notices/<int:pk>/", notices.notice_page, name="notice"),
    path("notices/<int:pk>/edit/", notices.change_notice, name="notice-edit"),
    path("notices/<int:pk>/confirm/", notices.confirm_notice, name="notice-confirm"),
    path("notices/<int:pk>/end/", notices.end_notice, name="notice-end"),
    path("notices/<int:pk>/cancel/", notices.cancel_notice, name="notice-cancel"),
    path("visits/", visits.visit_list, name="visits"),
    path("stations/<str:code>/visit/", visits.sign_in, name="visit-add"),
    path("visits/<int:pk>/sign-out/", visits.sign_out, name="visit-end"),
    path("stations/<str:code>/keys/", visits.keys_form, name="keys"),
    path("operating-schemes/", schemes.scheme_list, name="schemes"),
    path("stations/<str:code>/pressures/", schemes.pressures_form, name="pressures"),
    path("operating-schemes/<int:pk>/", schemes.scheme_page, name="scheme"),
    path("operating-schemes/<int:pk>/set-points/", schemes.set_points_form, name="set-points"),
    path("operating-schemes/<int:pk>/request/", schemes.request_form, name="set-points-request"),
    path("operating-schemes/<int:pk>/share/", schemes.share_form, name="set-points-share"),
    path("operating-schemes/<int:pk>/problem/", schemes.problem_form, name="scheme-problem-add"),
    path("scheme-problems/<int:pk>/agree/", schemes.solution_form, name="scheme-problem-agree"),
    path("offtake-forecasts/", forecasts.forecast_list, name="offtake-forecasts"),
    path("stations/<str:code>/offtake/", forecasts.forecast_form, name="offtake"),
    path("inspections/", inspections.inspection_list, name="inspections"),
    path("stations/<str:code>/inspection/", inspections.add_inspection, name="inspection-add"),
    path("inspections/<int:pk>/", inspections.inspection_page, name="inspection"),
    path("inspections/<int:pk>/edit/", inspections.change_inspection, name="inspection-edit"),
    path("inspections/<int:pk>/done/", inspections.record_done, name="inspection-done"),
    path("inspection-dates/<int:pk>/delete/", inspections.delete_done, name="inspection-date-delete"),
]
