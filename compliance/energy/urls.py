from django.urls import path

from compliance.energy.views import forms, pages, prices

urlpatterns = [
    path("corrections/", pages.correction_list, name="corrections"),
    path("stations/<str:code>/new/correction/", forms.add, name="correction-add"),
    path("corrections/<int:pk>/", pages.correction_page, name="correction"),
    path("corrections/<int:pk>/pdf/", pages.correction_pdf, name="correction-pdf"),
    path("corrections/<int:pk>/hours/", pages.correction_hours, name="correction-hours"),
    path("corrections/<int:pk>/edit/", forms.edit, name="correction-edit"),
    path("corrections/<int:pk>/approve/", forms.answer, {"approves": True}, name="correction-approve"),
    path("corrections/<int:pk>/dispute/", forms.answer, {"approves": False}, name="correction-dispute"),
    path("corrections/<int:pk>/withdraw/", forms.withdraw, name="correction-withdraw"),
    path("corrections/<int:pk>/delete/", forms.delete, name="correction-delete"),
    path("energy-prices/", prices.price_list, name="energy-prices"),
    path("new/energy-price/", prices.price_form, name="energy-price-add"),
    path("energy-prices/<int:pk>/edit/", prices.price_form, name="energy-price-edit"),
    path("energy-prices/<int:pk>/delete/", prices.delete, name="energy-price-delete"),
]
