from functools import partial


def posting(client, route, body=None, format="json", **fields):
    return partial(client.post, f"/api/v1/{route}/", (body or {}) | fields, format=format)


def patching(client, route, **fields):
    return partial(client.patch, f"/api/v1/{route}/", fields)


def deleting(client, route):
    return partial(client.delete, f"/api/v1/{route}/")


def refusal(answer):
    assert answer.status_code == 400, answer.content
    return str(answer.json())
