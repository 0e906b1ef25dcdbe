from incidents.api.attachments import AttachmentViewSet
from incidents.api.incidents import IncidentViewSet
from incidents.api.response_times import TimesViewSet

ROUTES = {"incidents": IncidentViewSet, "incident-attachments": AttachmentViewSet, "incident-times": TimesViewSet}
