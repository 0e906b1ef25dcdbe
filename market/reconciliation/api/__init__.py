from market.reconciliation.api import kept, messages, months

ROUTES = {
    "market/network-points": kept.NetworkPointViewSet,
    "market/gas-prices": kept.GasPriceViewSet,
    "market/measurement-corrections": kept.CorrectionViewSet,
    "market/late-admissions": kept.AdmissionViewSet,
    "market/rninfo": messages.RnInfoViewSet,
    "market/rsinfo": messages.RsInfoViewSet,
    "market/reconciliation-months": months.MonthViewSet,
    "market/reconciliation-amounts": months.AmountViewSet,
}
