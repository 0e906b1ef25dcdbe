from django.urls import path

from core.notifications import views

urlpatterns = [
    path("outbox/", views.outbox, name="outbox"),
    path("outbox/retry/", views.retry_all, name="outbox-retry"),
    path("outbox/withdraw/", views.withdraw_failed, name="outbox-withdraw"),
    path("outbox/test/", views.send_test, name="outbox-test"),
    path("outbox/<int:pk>/", views.message_page, name="message"),
    path("outbox/<int:pk>/retry/", views.retry, name="message-retry"),
    path("outbox/<int:pk>/withdraw/", views.withdraw, name="message-withdraw"),
]
