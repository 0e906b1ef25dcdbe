from accounts.people.api.privacy import OwnDataViewSet, PrivacyRequestViewSet
from accounts.people.api.requests import AccessRequestViewSet
from accounts.people.api.users import ReviewViewSet, UserViewSet

ROUTES = {
    "users": UserViewSet,
    "access-requests": AccessRequestViewSet,
    "access-reviews": ReviewViewSet,
    "privacy-requests": PrivacyRequestViewSet,
    "my-data": OwnDataViewSet,
}
