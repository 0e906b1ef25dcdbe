"""What must hold on both databases."""

from functools import partial

from common.dates import today
from tests.faults.sites import metering, register


def says_out_of_service(answer):
    return answer.status == 503 and "Nothing was saved" in answer.text and "phone the dispatching" in answer.text


def at_once(site, *calls):
    """The answers. Each call has begun to write before any of them ends."""
    with site.holding_writes():
        running = [site.threads.submit(call) for call in calls]
        site.await_writers(len(calls))
    return [each.result() for each in running]


class Races:
    def test_of_two_swaps_of_one_meter_at_once_one_is_stored_and_the_other_is_told(self, site):
        def swap(engineer, serial):
            values = {"station": "102", "line": "1", "serial": serial, "installed_on": today().isoformat()}
            return lambda: engineer.post("swaps/", values)

        answers = at_once(site, swap(site.engineer, "SWAP-A"), swap(site.colleague, "SWAP-B"))
        won, lost = sorted(answers)
        assert (won.status, lost.status) == (201, 409), answers
        stays = site.tso.get("meters/?station=102")["results"]
        assert {stay["serial"]: stay["removed_on"] for stay in stays} == {
            "N-3": today().isoformat(),
            won.json["serial"]: None,
        }
        assert site.count("stations_meter WHERE serial LIKE 'SWAP-%'") == 1

    def test_a_file_that_is_loaded_twice_at_once_is_stored_once(self, site):
        for file in (register("TWICE"), metering(2011)):
            upload = partial(site.tso.upload, *file)
            assert [answer.status for answer in at_once(site, upload, upload)] == [201, 201]
            assert sorted(site.files(file[0])) == ["loaded", "unchanged"]
        assert (site.registered("TWICE"), site.days(2011)) == ((3, 3), 2 * 31)
