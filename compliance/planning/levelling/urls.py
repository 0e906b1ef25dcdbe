from django.urls import path

from compliance.planning.levelling import views

urlpatterns = [
    path("forecast/levelling/", views.levelling_page, name="levelling"),
    path("forecast/levelling/plans/", views.plan_form, name="levelling-plans"),
]
