"""Serializer fields for what an answer holds beyond its columns. `about` is the description in the schema."""

from collections.abc import Iterable

from rest_framework import serializers


def id_field(about: str = "", *, null: bool = False) -> serializers.Field:
    return serializers.IntegerField(read_only=True, allow_null=null, help_text=about)


def text(about: str = "", *, null: bool = False) -> serializers.Field:
    return serializers.CharField(read_only=True, allow_null=null, help_text=about)


def texts(about: str = "") -> serializers.Field:
    return serializers.ListField(child=serializers.CharField(), read_only=True, help_text=about)


def one_of(choices: Iterable[str], *, null: bool = False) -> serializers.Field:
    return serializers.ChoiceField(list(choices), read_only=True, allow_null=null)


def flag(about: str = "") -> serializers.Field:
    return serializers.BooleanField(read_only=True, help_text=about)


def moment(about: str = "", *, null: bool = False) -> serializers.Field:
    return serializers.DateTimeField(read_only=True, allow_null=null, help_text=about)


def decimal(places: int | None, about: str = "", *, null: bool = False) -> serializers.Field:
    """An exact number, which an answer gives as a string."""
    return serializers.DecimalField(None, places, read_only=True, allow_null=null, help_text=about)
