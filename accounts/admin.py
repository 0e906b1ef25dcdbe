from django.contrib import admin
from django.contrib.auth.models import Group

from accounts.models import User
from core.parties.admin import ReadOnlyAdmin

admin.site.unregister(Group)


@admin.register(User)
class UserAdmin(ReadOnlyAdmin):
    list_display = fields = ("email", "name", "mobile", "party", "role", "is_active", "last_login")
    list_filter = ("party", "role")
    search_fields = ("email", "name")
