from tests import world

BY_ID = {}


def give_rows(dso):
    """An invitation: the DSO proposes the plans that the other sample rows have made."""
    client = world.api(dso, "spoc")
    ids = [row["id"] for row in world.rows(client, "plans")]
    assert client.post("/api/v1/plans/propose/", {"ids": ids}, format="json").status_code == 200
