from django.urls import path

from people.views import forms, users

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
]
