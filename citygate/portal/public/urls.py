from django.urls import path

from citygate.portal.public import views

urlpatterns = [
    path("fleet-figures/", views.figures_page, name="fleet-figures"),
    path("fleet-figures/withdraw/", views.withdraw_figures, name="fleet-figures-withdraw"),
    path("announcements/<int:pk>/mail/", views.mail_announcement, name="announcement-mail"),
]
