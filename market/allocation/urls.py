from django.urls import include, path

from market.allocation.scheduled.views import scheduled_messages
from market.allocation.views import board, forms, month

_MONTHLY = [
    path("", board.board, name="allocation-board"),
    path("profiles/", board.profile_list, name="load-profiles"),
    path("template/allocation/", board.blank, {"name": "allocation"}, name="allocation-template"),
    path("template/notification/", board.blank, {"name": "notification"}, name="notification-template"),
    path("template/profiles/", board.blank, {"name": "profiles"}, name="profiles-template"),
    path("scheduled/", scheduled_messages, name="allocation-scheduled"),
    path("open/", forms.open_form, name="allocation-open"),
    path("send-kcf/", forms.send_kcf, name="allocation-send-kcf"),
    path("send-kcfd/", forms.send_kcfd, name="allocation-send-kcfd"),
    path("send-provisional-infeed/", forms.send_provisional_infeed, name="allocation-send-provisional-infeed"),
    path("<int:pk>/", month.month_page, name="allocation-month"),
    path("<int:pk>/hours/", month.hour_list, name="allocation-hours"),
    path("<int:pk>/workbook/", month.workbook, name="allocation-workbook"),
    path("<int:pk>/step/", forms.step_form, name="allocation-step"),
    path("<int:pk>/send-infeed/", forms.send_infeed, name="allocation-send-infeed"),
    path("<int:pk>/delete/", forms.delete_form, name="allocation-delete"),
]

urlpatterns = [path("market/allocation/", include(_MONTHLY)), path("", include("market.allocation.hourly.urls"))]
