from django.urls import path

from market.masterdata.columns import PORTFOLIO_TABLE, SWITCH_TABLE
from market.masterdata.views import months, reference_data

urlpatterns = [
    path("market/portfolios/", months.portfolio_list, name="market-portfolios"),
    path("market/portfolios/template/", months.template, {"table": PORTFOLIO_TABLE}, "market-portfolios-template"),
    path("market/switches/", months.switch_list, name="market-points"),
    path("market/switches/template/", months.template, {"table": SWITCH_TABLE}, "market-points-template"),
    path("market/endings/", reference_data.ending_form, name="market-ending"),
    path("market/points/", reference_data.connection_list, name="market-connections"),
    path("market/points/<int:pk>/", reference_data.connection_form, name="market-connection-edit"),
    path("market/valid-shippers/", reference_data.validity_list, name="market-validities"),
    path("market/valid-shippers/add/", reference_data.validity_form, name="market-validity-add"),
    path("market/valid-shippers/publish/", reference_data.publish_form, name="market-validities-publish"),
    path("market/valid-shippers/<int:pk>/", reference_data.validity_form, name="market-validity-edit"),
    path("market/valid-shippers/<int:pk>/delete/", reference_data.delete_validity, name="market-validity-delete"),
    path("market/gos-dsos/", reference_data.activity_list, name="market-activities"),
    path("market/gos-dsos/add/", reference_data.activity_form, name="market-activity-add"),
    path("market/gos-dsos/<int:pk>/", reference_data.activity_form, name="market-activity-edit"),
    path("market/gos-dsos/<int:pk>/delete/", reference_data.delete_activity, name="market-activity-delete"),
]
