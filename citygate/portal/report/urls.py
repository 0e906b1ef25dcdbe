from django.urls import path

from citygate.portal.report import lists, views

urlpatterns = [
    path("", views.report_page, name="management-report"),
    path("pdf/", views.report_pdf, name="management-report-pdf"),
    path("subscription/", views.switch_mail, name="management-report-mail"),
    path("work/", lists.work_list, name="management-work"),
    path("tests/", lists.tested_list, name="management-tests"),
    path("energy/", lists.energy_list, name="management-energy"),
]
