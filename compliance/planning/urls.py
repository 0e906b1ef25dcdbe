from django.urls import include, path

from compliance.planning.views import calendar, feed, forecast, plans, ticked_plans, ticked_work

urlpatterns = [
    path("planning/", calendar.month_page, name="planning"),
    path("planning/year/", calendar.year_page, name="planning-year"),
    path("plans/", plans.plan_list, name="plans"),
    path("plans/add/", ticked_work.plan_many, name="plan-many"),
    path("plans/pin/", ticked_plans.pin_many, {"pinned": True}, name="plans-pin"),
    path("plans/unpin/", ticked_plans.pin_many, {"pinned": False}, name="plans-unpin"),
    path("plans/delete/", ticked_plans.delete_many, name="plans-delete"),
    path("stations/<str:code>/plan/", plans.plan_form, name="plan"),
    path("plans/<int:pk>/delete/", plans.delete_plan, name="plan-delete"),
    path("account/calendar/", feed.link_page, name="calendar-link"),
    path("account/calendar/revoke/", feed.revoke_link, name="calendar-link-revoke"),
    path("calendar/<slug:secret>.ics", feed.feed, name="calendar-feed"),
    path("forecast/", forecast.forecast_page, name="forecast"),
    path("forecast/work/", forecast.work_list, name="forecast-work"),
    path("parties/<str:code>/unit-costs/", forecast.unit_cost_form, name="unit-costs-edit"),
    path("", include("compliance.planning.agreeing.urls")),
    path("", include("compliance.planning.board.urls")),
    path("", include("compliance.planning.crew.urls")),
    path("", include("compliance.planning.levelling.urls")),
    path("", include("compliance.planning.runs.urls")),
]
