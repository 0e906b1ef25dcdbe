from django.urls import URLPattern, path

from compliance.certificates.views import upload
from compliance.history import views as history
from compliance.missing_facts.views import fill_in_many
from compliance.models import AnswerState, Control, InstrumentTest, SeriesCheck
from compliance.models.answers import ANSWERABLE
from compliance.records.naming import page_name
from compliance.views import (
    answer_list,
    answerable,
    answers,
    causes,
    conformity,
    controls,
    costs,
    downloads,
    drift,
    gas,
    meter,
    record_lists,
    records,
    register_lists,
    rough_dates,
    runs,
    series_checks,
    station_documents,
    swaps,
    techniques,
    work_lists,
)
from stations.models import Meter


def _record(name: str, model: type) -> list[URLPattern]:
    views = {"pdf": records.record_pdf, "issue": records.issue, "void": records.void, "attach": records.attach}
    return [
        path(f"{name}s/<int:pk>/", records.record_page, {"model": model}, name=name),
        *(
            path(f"{name}s/<int:pk>/{act}/", view, {"model": model}, name=f"{name}-{act}")
            for act, view in views.items()
        ),
    ]


urlpatterns = [
    path("stations/", register_lists.stations, name="stations"),
    path("meters/", register_lists.meters, name="meters"),
    path("meters/<int:pk>/", meter.meter_page, name="meter"),
    path("controls/", work_lists.controls, name="controls"),
    path("series-checks/", work_lists.series_checks, name="series-checks"),
    path("costs/", work_lists.costs, name="costs"),
    path("techniques/", work_lists.techniques, name="techniques"),
    path("meter-types/", work_lists.meter_types, name="meter-types"),
    path("missing/fill/", fill_in_many, name="missing-fill"),
    path("history/", history.grid, name="history"),
    path("history/rate/", history.rate, name="history-rate"),
    path("lapses/", history.lapses, name="lapses"),
    path("cases/", record_lists.cases, name="cases"),
    path("cases/as-found/", record_lists.control_cases, name="control-cases"),
    path("reports/", record_lists.reports, name="reports"),
    path("missing/rough-dates/", rough_dates.dates_to_sharpen, name="rough-dates"),
    path("register/export/", downloads.export, name="register-export"),
    path("register/template/", downloads.template, {"flat": False}, name="register-template"),
    path("register/template/list/", downloads.template, {"flat": True}, name="list-template"),
    path("new/technique/", techniques.technique_form, name="technique-add"),
    path("techniques/<int:pk>/edit/", techniques.technique_form, name="technique-edit"),
    path("new/meter-type/", techniques.meter_type_form, name="meter-type-add"),
    path("meter-types/<int:pk>/edit/", techniques.meter_type_form, name="meter-type-edit"),
    path("meter-types/<int:pk>/delete/", techniques.delete_meter_type, name="meter-type-delete"),
    path("meters/<int:meter_pk>/new/control/", controls.control_form, name="control-add"),
    path("controls/<int:pk>/edit/", controls.control_form, name="control-edit"),
    path("placements/<int:pk>/swap/", swaps.swap_form, name="placement-swap"),
    *_record("control", Control),
    *_record("instrument-test", InstrumentTest),
    path("controls/<int:pk>/cause/", causes.cause_form, {"model": Control}, name="control-cause"),
    path("meters/<int:pk>/certificate/", upload, {"model": Meter, "form": "control-add"}, name="meter-certificate"),
    path("lines/<int:pk>/place/", swaps.place_meter, name="line-place"),
    path("placements/<int:pk>/remove/", swaps.remove_meter, name="placement-remove"),
    path("conformities/", conformity.conformity_list, name="conformities"),
    path("stations/<str:code>/documents/", station_documents.documents_page, name="station-documents"),
    path("stations/<str:code>/new/conformity/", conformity.conformity_form, name="conformity-add"),
    path("conformities/<int:pk>/edit/", conformity.conformity_form, name="conformity-edit"),
    path("conformities/<int:pk>/delete/", conformity.delete, name="conformity-delete"),
    path("stations/<str:code>/new/series-check/", series_checks.series_check_form, name="series-check-add"),
    path("series-checks/<int:pk>/edit/", series_checks.series_check_form, name="series-check-edit"),
    *_record("series-check", SeriesCheck),
    path("series-checks/<int:pk>/cause/", causes.cause_form, {"model": SeriesCheck}, name="series-check-cause"),
    path("causes/<int:pk>/accept/", causes.answer, {"accepts": True}, name="cause-accept"),
    path("causes/<int:pk>/withdraw/", causes.answer, {"accepts": False}, name="cause-withdraw"),
    path("causes/<int:pk>/delete/", causes.delete_cause, name="cause-delete"),
    path("stations/<str:code>/gas/", gas.gas_page, name="gas"),
    path("stations/<str:code>/new/gas-quality/", gas.gas_quality_form, name="gas-quality-add"),
    path("gas-qualities/<int:pk>/edit/", gas.gas_quality_form, name="gas-quality-edit"),
    path("gas-qualities/<int:pk>/delete/", gas.delete, name="gas-quality-delete"),
    path("series-runs/", runs.series_runs, name="series-runs"),
    path("series-runs/all/", runs.series_runs, {"everything": True}, name="all-series-runs"),
    path("series-runs/<int:pk>/confirm/", runs.confirm, name="series-run-confirm"),
    path("series-runs/<int:pk>/dismiss/", runs.dismiss, name="series-run-dismiss"),
    path("series-runs/<int:pk>/restore/", runs.restore, name="series-run-restore"),
    path("stations/<str:code>/new/configuration/", series_checks.configuration_form, name="configuration-add"),
    path("configurations/<int:pk>/edit/", series_checks.configuration_form, name="configuration-edit"),
    path("stations/<str:code>/drift/", drift.drift_page, name="drift"),
    *(
        path(f"reports/<int:pk>/{act}/", answers.report_answer_form, {"state": state}, name=f"report-{act}")
        for state, act in answers.ACTS.items()
        if state != AnswerState.REPLIED
    ),
    *(
        path(f"{name}s/<int:pk>/{act}/", answers.answer_form, {"model": model, "state": state}, name=f"{name}-{act}")
        for name, model in zip(map(page_name, ANSWERABLE), ANSWERABLE.values(), strict=True)
        for state, act in answers.ACTS.items()
    ),
    path("answers/", answer_list.answer_list, name="answers"),
    path("answers/acknowledge/", answer_list.acknowledge_many, name="answers-acknowledge"),
    path("placements/<int:pk>/", answerable.placement_page, name="placement"),
    path("costs/<int:pk>/", answerable.cost_page, name="cost"),
    path("attachments/<int:pk>/", records.attachment, name="attachment"),
    path("attachments/<int:pk>/delete/", records.delete_attachment, name="attachment-delete"),
    path("stations/<str:code>/new/cost/", costs.cost_form, name="cost-add"),
    path("costs/<int:pk>/edit/", costs.cost_form, name="cost-edit"),
    path("costs/<int:pk>/delete/", costs.delete_cost, name="cost-delete"),
]
