from tests import world

SERIES_CHECK = {"station": "101", "kind": "series_check"}  # due on 1 February 2027
OVERDUE = {"station": "102", "kind": "meter_control", "serial": "N-3"}  # due on 1 June 2025
OF_ZUID = {"station": "90201", "kind": "series_check"}  # due on 1 June 2027


def post(party, work=SERIES_CHECK, date="2027-01-15", **fields):
    return world.api(party).post("/api/v1/plans/", work | {"date": date} | fields)


def plan(party, work=SERIES_CHECK, date="2027-01-15", **fields):
    response = post(party, work, date, **fields)
    assert response.status_code == 201, response.content
    return f"/api/v1/plans/{response.json()['id']}/"


def plans(party="TSO", **query):
    return world.rows(world.api(party), "plans", **query)


def record_check(day):
    check = {"station": "101", "date": str(day), "verdict": "pass"}
    response = world.api("TSO").post("/api/v1/series-checks/", check)
    assert response.status_code == 201, response.content
