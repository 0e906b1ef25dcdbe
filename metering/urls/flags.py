from django.urls import path

from metering.views import flags

urlpatterns = [path("metering/flags/", flags.flag_list, name="flags")]
