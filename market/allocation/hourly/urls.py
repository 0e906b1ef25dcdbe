from django.urls import path

from market.allocation.hourly import views

urlpatterns = [
    path("market/balances/", views.index, name="market-balances"),
    path("market/balances/<int:pk>/", views.totals, name="market-balance"),
    path("market/balances/<int:pk>/shares/", views.shares, name="market-balance-shares"),
]
