from django.urls import path

from market.toe import views

urlpatterns = [
    path("market/toe/months/", views.month_list, name="toe-months"),
    path("market/toe/months/<int:pk>/", views.month_page, name="toe-month"),
    path("market/toe/months/<int:pk>/generate/", views.generate, name="toe-generate"),
    path("market/toe/deliveries/<int:pk>/withdraw/", views.withdraw, name="toe-withdraw"),
    path("market/toe/volumes/", views.volume_list, name="toe-volumes"),
    path("market/toe/schema/", views.schema_download, name="toe-schema"),
]
