from django.urls import path

from accounts.helpdesk import views

urlpatterns = [
    path("help/", views.help_page, name="help"),
    path("help/edit/", views.desk_form, name="help-edit"),
    path("public/", views.public_page, name="public"),
    path("closing-days/", views.closing_day_list, name="closing-days"),
    path("closing-days/add/", views.add_closing_days, name="closing-day-add"),
    path("closing-days/<int:pk>/delete/", views.delete_closing_day, name="closing-day-delete"),
    path("announcements/", views.announcement_list, name="announcements"),
    path("announcements/add/", views.announcement_form, name="announcement-add"),
    path("announcements/<int:pk>/", views.announcement_form, name="announcement-edit"),
    path("announcements/<int:pk>/delete/", views.delete_announcement, name="announcement-delete"),
]
