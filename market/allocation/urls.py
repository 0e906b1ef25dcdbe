from django.urls import include, path

urlpatterns = [path("", include("market.allocation.hourly.urls"))]
