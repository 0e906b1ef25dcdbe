from compliance.api import answers, assessment, causes, findings, gas, records, runs, work

ROUTES = {
    "techniques": work.TechniqueViewSet,
    "meter-types": work.MeterTypeViewSet,
    "controls": records.ControlViewSet,
    "swaps": work.SwapViewSet,
    "configurations": work.ConfigurationViewSet,
    "series-checks": records.SeriesCheckViewSet,
    "causes": causes.CauseViewSet,
    "gas-qualities": gas.GasQualityViewSet,
    "conversion-factors": gas.ConversionFactorViewSet,
    "series-runs": runs.SeriesRunViewSet,
    "reports": records.ReportViewSet,
    "answers": answers.AnswerViewSet,
    "acceptances": answers.AcceptanceViewSet,
    "attachments": records.AttachmentViewSet,
    "costs": work.CostViewSet,
    "obligations": assessment.ObligationViewSet,
    "statuses": assessment.StatusViewSet,
    "scopes": assessment.ScopeViewSet,
    "findings": findings.FindingViewSet,
    "cases": assessment.CaseViewSet,
}
