from market.reconciliation.api import messages, months, reference_data

ROUTES = {
    "market/network-points": reference_data.NetworkPointViewSet,
    "market/gas-prices": reference_data.GasPriceViewSet,
    "market/measurement-corrections": reference_data.CorrectionViewSet,
    "market/late-admissions": reference_data.AdmissionViewSet,
    "market/rninfo": messages.RnInfoViewSet,
    "market/rsinfo": messages.RsInfoViewSet,
    "market/reconciliation-months": months.MonthViewSet,
    "market/reconciliation-amounts": months.AmountViewSet,
}
