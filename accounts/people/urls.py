from django.urls import path

from accounts.people.columns import CORRECTION, OBJECTION
from accounts.people.views import forms, privacy, requests, review, users

urlpatterns = [
    path("users/", users.user_list, name="users"),
    path("users/new/", forms.register, name="user-new"),
    path("users/<int:pk>/", users.user_page, name="user"),
    path("users/<int:pk>/edit/", forms.edit, name="user-edit"),
    path("users/<int:pk>/unlock/", forms.unlock, name="user-unlock"),
    path("users/<int:pk>/reset/", forms.reset, name="user-reset"),
    path("users/<int:pk>/block/", forms.block, name="user-block"),
    path("users/<int:pk>/unblock/", forms.unblock, name="user-unblock"),
    path("users/<int:pk>/remove/", forms.remove, name="user-remove"),
    path("users/tokens/<int:pk>/revoke/", forms.revoke, name="user-token-revoke"),
    path("access-review/", review.review_page, name="access-review"),
    path("access-requests/", requests.request_list, name="access-requests"),
    path("access-requests/ask/", requests.ask, name="access-request-ask"),
    path("access-requests/<int:pk>/", requests.request_page, name="access-request"),
    path("access-requests/<int:pk>/grant/", requests.grant, name="access-request-grant"),
    path("access-requests/<int:pk>/decline/", requests.decline, name="access-request-decline"),
    path("privacy/", privacy.overview, name="privacy-requests"),
    path("privacy/my-data/", privacy.download, name="own-data"),
    path("privacy/my-details/", privacy.correct, name="own-details"),
    path("privacy/correction/", privacy.submit, {"kind": CORRECTION}, name="privacy-correction"),
    path("privacy/objection/", privacy.submit, {"kind": OBJECTION}, name="privacy-objection"),
    path("privacy-requests/<int:pk>/", privacy.request_page, name="privacy-request"),
    path("privacy-requests/<int:pk>/answer/", privacy.answer, name="privacy-request-answer"),
]
