from django.urls import path

from metering.views import sequences

urlpatterns = [path("metering/sequence-gaps/", sequences.gaps, name="sequence-gaps")]
