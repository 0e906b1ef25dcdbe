from django.contrib import admin

from accounts.people.models import AccessRequest, Block
from core.parties.admin import ReadOnlyAdmin


@admin.register(AccessRequest)
class AccessRequestAdmin(ReadOnlyAdmin):
    list_display = fields = ("name", "email", "party", "role", "received_on", "status", "decided_on")
    list_filter = ("status", "party")


@admin.register(Block)
class BlockAdmin(ReadOnlyAdmin):
    list_display = fields = ("user", "ground", "note", "at", "lifted_at")
    list_filter = ("ground",)
