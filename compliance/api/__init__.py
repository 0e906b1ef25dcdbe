from compliance.api import assessment, records, work

ROUTES = {
    "techniques": work.TechniqueViewSet,
    "meter-types": work.MeterTypeViewSet,
    "controls": records.ControlViewSet,
    "swaps": work.SwapViewSet,
    "configurations": work.ConfigurationViewSet,
    "series-checks": records.SeriesCheckViewSet,
    "reports": records.ReportViewSet,
    "answers": records.AnswerViewSet,
    "attachments": records.AttachmentViewSet,
    "costs": work.CostViewSet,
    "obligations": assessment.ObligationViewSet,
    "statuses": assessment.StatusViewSet,
    "findings": assessment.FindingViewSet,
    "cases": assessment.CaseViewSet,
}
