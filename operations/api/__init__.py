from operations.api import forecasts, inspections, notices, readings, schemes, visits

ROUTES = {
    "notices": notices.NoticeViewSet,
    "visits": visits.VisitViewSet,
    "key-arrangements": visits.KeysViewSet,
    "operating-schemes": schemes.SchemeViewSet,
    "set-points": schemes.SetPointsViewSet,
    "scheme-problems": schemes.ProblemViewSet,
    "offtake-forecasts": forecasts.OfftakeForecastViewSet,
    "offtake-round": forecasts.OfftakeRoundViewSet,
    "inspections": inspections.InspectionViewSet,
    "inspection-dates": inspections.InspectionDateViewSet,
    "index-readings": readings.IndexReadingViewSet,
}
