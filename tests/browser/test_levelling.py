from tests import world
from tests.compliance.planning.actions import plans


def test_an_engineer_takes_the_lowest_budget_and_plans_its_move(sign_in, fleet):
    world.load(
        {
            "stations": "station,name,dso,series,operator,metering_owner\n103,Bure,NOORD,no,dso,dso",
            "meters": "station,line,serial,installed_on\n103,1,N-4,2015-02-01",
        }
    )
    page = sign_in("NOORD")
    page.goto("/forecast/")
    page.locator("main").get_by_role("link", name="Level the controls").click()
    page.get_by_role("link", name="Lowest budget").click()
    page.get_by_label("103 N-4").check()
    page.get_by_role("button", name="Make draft plans").click()
    page.get_by_role("button", name="Save").click()
    assert "Draft plans made: 1." in page.inner_text("main")
    assert page.get_by_label("Budget a year").input_value() == "7500"
    assert [(row["serial"], row["date"]) for row in plans()] == [("N-4", "2029-12-14")]
