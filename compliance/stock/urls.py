from django.urls import path

from compliance.stock.views import benches, spares, whereabouts

urlpatterns = [
    path("spares/", spares.spares, name="spares"),
    path("spares/needed/", spares.need_list, name="spare-needs"),
    path("meters/<int:meter_pk>/new/whereabouts/", whereabouts.whereabouts_form, name="whereabouts-add"),
    path("whereabouts/<int:pk>/edit/", whereabouts.whereabouts_form, name="whereabouts-edit"),
    path("whereabouts/<int:pk>/delete/", whereabouts.delete, name="whereabouts-delete"),
    path("benches/", benches.bench_list, name="benches"),
    path("new/bench/", benches.bench_form, name="bench-add"),
    path("benches/<int:pk>/edit/", benches.bench_form, name="bench-edit"),
    path("benches/<int:pk>/delete/", benches.delete, name="bench-delete"),
]
