from compliance.api import assessment, records, runs, work

ROUTES = {
    "techniques": work.TechniqueViewSet,
    "meter-types": work.MeterTypeViewSet,
    "controls": records.ControlViewSet,
    "swaps": work.SwapViewSet,
    "configurations": work.ConfigurationViewSet,
    "series-checks": records.SeriesCheckViewSet,
    "series-runs": runs.SeriesRunViewSet,
    "reports": records.ReportViewSet,
    "answers": records.AnswerViewSet,
    "attachments": records.AttachmentViewSet,
    "costs": work.CostViewSet,
    "obligations": assessment.ObligationViewSet,
    "statuses": assessment.StatusViewSet,
    "scopes": assessment.ScopeViewSet,
    "findings": assessment.FindingViewSet,
    "cases": assessment.CaseViewSet,
}
