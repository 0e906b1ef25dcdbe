from metering.urls import data, flags, points, sequences

urlpatterns = [*data.urlpatterns, *flags.urlpatterns, *points.urlpatterns, *sequences.urlpatterns]
