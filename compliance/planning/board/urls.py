from django.urls import path

from compliance.planning.board import moving, views

urlpatterns = [
    path("planning/board/", views.board, name="planning-board"),
    path("plans/<int:pk>/move/", moving.move_form, name="visit-move"),
]
