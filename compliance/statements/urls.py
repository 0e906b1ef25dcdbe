from django.urls import path

from compliance.statements import views

urlpatterns = [
    path("cost-statements/", views.statement_list, name="statements"),
    path("cost-statements/<str:dso>/<int:year>/", views.statement_page, name="statement"),
    path("cost-statements/<str:dso>/<int:year>/xlsx/", views.statement_workbook, name="statement-xlsx"),
    path("cost-statements/<str:dso>/<int:year>/pdf/", views.statement_pdf, name="statement-pdf"),
    path("cost-statements/<str:dso>/<int:year>/approve/", views.approve, name="statement-approve"),
]
