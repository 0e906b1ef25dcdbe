from incidents.api.incidents import IncidentViewSet
from incidents.api.others import AttachmentViewSet, TimesViewSet

ROUTES = {"incidents": IncidentViewSet, "incident-attachments": AttachmentViewSet, "incident-times": TimesViewSet}
