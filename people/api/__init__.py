from people.api.users import UserViewSet

ROUTES = {"users": UserViewSet}
