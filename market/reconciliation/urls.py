from django.urls import path

from market.reconciliation.views import messages, months, reference_data

urlpatterns = [
    path("market/reconciliation/", months.month_page, name="reconciliation"),
    path("market/reconciliation/xlsx/", months.month_workbook, name="reconciliation-xlsx"),
    path("market/reconciliation/shippers/<int:pk>/", months.shipper_page, name="reconciliation-shipper"),
    path("market/rsinfo/make/", months.settle_form, name="rsinfo-make"),
    path("market/rsinfo/check/", messages.check_form, name="rsinfo-check"),
    path("market/rsinfo/confirm/", messages.rsconf_form, name="rsinfo-confirm"),
    path("market/rninfo/", messages.rninfo_list, name="rninfo-list"),
    path("market/rninfo/<int:pk>/", messages.rninfo_page, name="rninfo"),
]
for each in (reference_data.POINTS, reference_data.PRICES, reference_data.CORRECTIONS, reference_data.ADMISSIONS):
    urlpatterns += [
        path(f"market/{each.name}/", each.listing, name=each.name),
        path(f"market/{each.name}/add/", each.form, name=f"{each.name}-add"),
        path(f"market/{each.name}/<int:pk>/edit/", each.form, name=f"{each.name}-edit"),
        path(f"market/{each.name}/<int:pk>/delete/", each.delete, name=f"{each.name}-delete"),
    ]
