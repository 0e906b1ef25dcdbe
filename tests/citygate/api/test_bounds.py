from tests import world


def test_an_answer_lists_the_first_hundred_errors(fleet):
    answer = world.api("NOORD").post("/api/v1/offtake-round/", {"forecasts": [{}] * 200}).json()
    assert answer.pop("non_field_errors") == ["Only the first 100 errors are listed."]
    assert sum(map(len, answer.values())) == 100 and "forecasts.0.station" in answer


def test_a_list_may_be_as_long_as_the_bound(fleet):
    body = {"station": "101", "category": "pressure", "summary": "x", "description": [0] * 10_000}
    assert world.api("NOORD").post("/api/v1/incidents/", body).json() == {"description": ["Not a valid string."]}


def test_deep_nesting_is_refused(fleet):
    answer = world.api("NOORD").post(
        "/api/v1/costs/", f'{{"a": {"[" * 50}{"]" * 50}}}', content_type="application/json"
    )
    assert "nested too deeply" in answer.json()["a"][0]
