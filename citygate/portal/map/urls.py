from django.urls import path

from citygate.portal.map import views

urlpatterns = [
    path("map/", views.map_page, name="map"),
    path("map/stations/", views.station_points, name="map-stations"),
    path("stations/<str:code>/card/", views.station_card, name="map-card"),
]
