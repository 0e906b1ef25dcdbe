from django.urls import path

from compliance.proposals.views import declared, moves, proposals

urlpatterns = [
    path("proposals/", proposals.proposal_list, name="proposals"),
    path("proposals/<int:pk>/", proposals.proposal_page, name="proposal"),
    path("proposals/<int:pk>/confirm/", proposals.confirm, name="proposal-confirm"),
    path("proposals/<int:pk>/reject/", proposals.reject, name="proposal-reject"),
    path("proposals/<int:pk>/withdraw/", proposals.withdraw, name="proposal-withdraw"),
    path("parties/<str:code>/proposals/", proposals.review, name="proposals-review"),
    path("parties/<str:code>/proposals/reject/", proposals.reject_all, name="proposals-reject"),
    path("declared-checks/", declared.declared_list, name="declared-checks"),
    path("declared-checks/confirm/", declared.decide, {"confirming": True}, name="declared-checks-confirm"),
    path("declared-checks/reject/", declared.decide, {"confirming": False}, name="declared-checks-reject"),
    path("new/move/", moves.move_form, name="move-stations"),
]
