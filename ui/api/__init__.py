"""API routes, made from a `Source` for reading and a service for writing."""

from ui.api.endpoint import Endpoint
from ui.api.serializers import serializer_for
from ui.api.viewsets import Creatable, Deletable, Editable, Listable, Readable

__all__ = ["Creatable", "Deletable", "Editable", "Endpoint", "Listable", "Readable", "serializer_for"]
