"""API routes, made from a `RowSource` for reading and a service for writing."""

from core.api.endpoint import Endpoint
from core.api.serializers import serializer_for
from core.api.viewsets import Creatable, Deletable, Editable, Listable, Readable

__all__ = ["Creatable", "Deletable", "Editable", "Endpoint", "Listable", "Readable", "serializer_for"]
