from django.urls import path

from compliance.planning.agreeing.views import answers, proposing

urlpatterns = [
    path("plans/answers/", answers.answers_page, name="plan-answers"),
    path("plans/propose/", proposing.propose_page, name="plans-propose"),
    path("plans/withdraw/", proposing.withdraw_page, name="plans-withdraw"),
]
