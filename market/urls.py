from django.urls import path

from market import views
from market.removal.views import participant_removal

urlpatterns = [
    path("market/processes/", views.switches_form, name="market-switches"),
    path("market/parties/", views.participant_list, name="market-parties"),
    path("market/parties/add/", views.participant_form, name="market-party-add"),
    path("market/parties/<int:pk>/", views.participant_form, name="market-party-edit"),
    path("market/parties/<int:pk>/remove/", participant_removal, name="market-party-remove"),
    path("market/messages/", views.message_list, name="market-messages"),
    path("market/messages/<int:pk>/", views.message_page, name="market-message"),
    path("market/messages/<int:pk>/download/", views.message_download, name="market-message-download"),
]
