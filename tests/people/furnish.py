from accounts.models import Token, User
from people.models import AccessRequest, PrivacyRequest

BY_ID = {"users": User, "users/tokens": Token, "access-requests": AccessRequest, "privacy-requests": PrivacyRequest}


def give_rows(dso):
    pass
