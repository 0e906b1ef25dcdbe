from accounts.models import Token, User
from accounts.people.models import AccessRequest, PrivacyRequest
from tests import world

BY_ID = {"users": User, "users/tokens": Token, "access-requests": AccessRequest, "privacy-requests": PrivacyRequest}


def give_rows(dso):
    """A block that was lifted, a request for access and one for a correction. The review comes with the first user."""
    spoc, admin = world.api(dso, "spoc"), world.api("TSO", "admin")
    person = {"name": f"{dso} visitor", "email": f"visitor@{dso.lower()}.example", "mobile": "+32470123456"}
    user = f"/api/v1/users/{spoc.post('/api/v1/users/', person).json()['id']}"
    assert admin.post(f"{user}/block/", {"ground": "technical", "note": f"{dso} note"}).status_code == 200
    assert admin.post(f"{user}/unblock/").status_code == 200
    newcomer = person | {"email": f"newcomer@{dso.lower()}.example", "role": "spoc"}
    assert spoc.post("/api/v1/access-requests/", newcomer).status_code == 201
    assert spoc.post("/api/v1/privacy-requests/", {"kind": "correction", "text": f"{dso} text"}).status_code == 201
