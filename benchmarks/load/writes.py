"""What people record. Each write carries a mark, and says which rows it must leave."""

import json
from datetime import timedelta

from benchmarks.load.forms import form_values
from benchmarks.load.infeed import hourly_volumes, infeed_file
from benchmarks.load.ledger import Trace
from benchmarks.load.participants import TSO, dispatching_of
from benchmarks.load.user import User
from common.dates import today

_ROWS_PER_FILE = 5
_FAILING = 0.05


def series_check(user: User, kind: str) -> None:
    site, mark, fails = next(user.sites), next(user.marks), user.random.random() < _FAILING
    values = {"station": site.code, "date": str(site.next_day()), "reference": mark, "line_a": "1", "line_b": "2"}
    trace = Trace(f"series-checks/?station={site.code}", values | {"verdict": "fail" if fails else "pass"})
    volumes = {"volume_a": 10_000, "volume_b": 10_200 if fails else 10_020}
    with user.writing(kind, mark, trace):
        user.client.send_json(kind, "/api/v1/series-checks/", values | volumes)


def control(user: User, kind: str) -> None:
    site, mark = next(user.sites), next(user.marks)
    values = {"serial": site.serial, "date": str(site.next_day()), "kind": "revision", "certificate": mark}
    with user.writing(kind, mark, Trace(f"controls/?serial={site.serial}", values)):
        user.client.send_json(kind, "/api/v1/controls/", values | {"accredited": True})


def swap(user: User, kind: str) -> None:
    """Swap a meter, with its certificate and cost. The four rows must be stored together or not at all."""
    site, mark = next(user.sites), next(user.marks)
    day, cost = str(site.next_day()), {"amount": "18000.00", "paid_by": "dso", "reference": mark}
    placed = {"station": site.code, "line": "2", "serial": mark, "installed_on": day}
    with user.writing(
        kind,
        mark,
        Trace(f"meters/?station={site.code}", {"line": "2", "removed_on": day}),
        Trace(f"meters/?station={site.code}", placed),
        Trace(f"controls/?serial={mark}", {"certificate": mark}),
        Trace(f"costs/?station={site.code}", cost),
    ):
        user.client.send_json(kind, "/api/v1/swaps/", placed | cost | {"certificate": mark})


def cost(user: User, kind: str) -> None:
    site, mark = next(user.sites), next(user.marks)
    values = {"station": site.code, "date": str(site.next_day()), "kind": "revision", "reference": mark}
    values |= {"amount": "7512.34", "paid_by": "tso" if user.is_tso else "dso"}
    with user.writing(kind, mark, Trace(f"costs/?station={site.code}", values)):
        user.client.send_json(kind, "/api/v1/costs/", values)


def station_form(user: User, kind: str) -> None:
    """Open the form, add to the remarks, and send it as a browser would."""
    site, mark = next(user.sites), next(user.marks)
    path = f"/stations/{site.code}/edit/"
    values = form_values(user.client.get("form, opened", path))
    with user.writing(kind, mark, Trace(f"stations/?station={site.code}", {}, {"remarks": mark})):
        user.client.post_form(kind, path, values | {"remarks": f"{values['remarks']} {mark}"})


def plan(user: User, kind: str) -> None:
    """Plan the work, or move its plan."""
    work, mark = next(user.to_plan), next(user.marks)
    path, day = f"plans/?station={work['station']}", today() + timedelta(user.random.randint(7, 60))
    plans = json.loads(user.client.get("API list", f"/api/v1/{path}"))["results"]
    with user.writing(kind, mark, Trace(path, {"kind": work["kind"]}, {"note": mark})):
        if plans:
            values = {"date": day, "note": f"{plans[0]['note']} {mark}"}
            user.client.send_json(kind, f"/api/v1/plans/{plans[0]['id']}/", values, "PATCH", 200)
        else:
            user.client.send_json(kind, "/api/v1/plans/", work | {"date": day, "note": mark})


def incident(user: User, kind: str) -> None:
    code, mark = user.random.choice(user.stations), next(user.marks)
    dso, values = user.participants.dso_of[code], {"station": code, "category": "pressure", "summary": mark}
    mail = dispatching_of(TSO), dispatching_of(dso)
    with user.writing(kind, mark, Trace(f"incidents/?q={mark}", values), mail=mail):
        number = user.client.send_json(kind, "/api/v1/incidents/", values)["id"]
    user.waiting[dso if user.is_tso else TSO].append(number)


def acknowledgement(user: User, kind: str) -> None:
    try:
        number = user.waiting[user.person.party].popleft()
    except IndexError:
        user.client.get("incident board", "/incidents/board/")
        return
    trace = Trace(f"incidents/{number}/parties/?", {"party": user.person.party, "acknowledged_via": "api"})
    with user.writing(kind, f"of incident {number}", trace):
        user.client.send_json(kind, f"/api/v1/incidents/{number}/acknowledge/", {}, expect=200)


def register_file(user: User, kind: str) -> None:
    mark, sites = next(user.marks), [next(user.sites) for _ in range(_ROWS_PER_FILE)]
    rows = [{"serial": site.serial, "date": str(site.next_day()), "certificate": mark} for site in sites]
    lines = ["serial,date,certificate,kind,accredited", *(",".join([*row.values(), "revision", "yes"]) for row in rows)]
    with user.writing(
        kind,
        mark,
        Trace(f"files/?q={mark}", {"status": "loaded"}),
        *(Trace(f"controls/?serial={row['serial']}", row) for row in rows),
    ):
        user.client.upload(kind, f"controls-{mark}.csv", "\n".join(lines).encode())


def metering_file(user: User, kind: str) -> None:
    """Upload one gas day of a station's two lines."""
    site, mark = next(user.sites), next(user.marks)
    day = site.next_day()
    values = f"metering/station/{site.code}/values/?from={day}&to={day}&by=day"
    with user.writing(
        kind,
        mark,
        Trace(f"files/?q={mark}", {"status": "loaded", "refused_parts": 0}),
        Trace(values, {"complete": True, "volume": f"{2 * sum(hourly_volumes(day))}.00"}),
    ):
        user.client.upload(kind, f"infeed-{mark}.txt", infeed_file([site], [day]))
