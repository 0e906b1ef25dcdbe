from tests import world

BY_ID = {}


def give_rows(dso):
    """An invitation: the DSO proposes the plan that the planning's sample rows have made."""
    client = world.api(dso, "spoc")
    assert client.post(f"/api/v1/plans/{world.rows(client, 'plans')[0]['id']}/propose/", {}).status_code == 200
