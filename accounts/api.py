from django.db.models import Q
from rest_framework import permissions, serializers

from accounts.models import Token
from accounts.services.tokens import revoke_token
from core.api import Deletable, Readable
from core.scope import current_viewer
from core.ui.rows import RowSource, same


class TokenSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    name = serializers.CharField()
    read_only = serializers.BooleanField()  # type: ignore[assignment]
    expires_on = serializers.DateField(help_text="The last day on which it works.")
    created_at = serializers.DateTimeField()
    used_at = serializers.DateTimeField(allow_null=True, help_text="To five minutes.")


class TokenViewSet(Readable, Deletable):
    """The caller's own tokens. A new one is made in the portal only, so that no token can outlive itself."""

    source = RowSource(
        Token,
        same("id", "name", "read_only", "expires_on", "created_at", "used_at"),
        order=("-id",),
        where=lambda: Q(user=current_viewer().user_id or 0),
    )
    serializer_class = TokenSerializer
    permission_classes = (permissions.IsAuthenticated,)
    remove = staticmethod(revoke_token)
