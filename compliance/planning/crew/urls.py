from django.urls import path

from compliance.planning.crew import views

urlpatterns = [
    path("technicians/", views.technician_list, name="technicians"),
    path("technicians/add/", views.technician_form, name="technician-add"),
    path("technicians/<int:pk>/edit/", views.technician_form, name="technician-edit"),
    path("technicians/<int:pk>/delete/", views.delete_technician, name="technician-delete"),
    path("absences/", views.absence_list, name="absences"),
    path("absences/add/", views.absence_form, name="absence-add"),
    path("absences/<int:pk>/edit/", views.absence_form, name="absence-edit"),
    path("absences/<int:pk>/delete/", views.delete_absence, name="absence-delete"),
]
