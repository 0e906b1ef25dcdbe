import gc
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from functools import partial

import pytest
import time_machine
from django.apps import apps
from django.core.exceptions import EmptyResultSet
from django.db.models import Q, Value
from django.test import RequestFactory
from django.urls import get_resolver
from django.utils import timezone, translation

from common.dates import today
from compliance.models import Cost
from core.models import Private
from core.reuse import once_per_request, reuse, reuse_middleware
from core.scope import Role, ScopeError, Viewer, acting_as, current_viewer
from core.ui.paging import RowPaginator
from core.ui.rows import RowSource, same
from core.ui.selection import Selection
from tests import world


def test_a_reused_query_follows_the_viewer_the_day_and_the_data(fleet):
    builds = []

    def annotations():
        builds.append(reader := current_viewer().user_id)
        return {"day": Value(today()), "reader": Value(reader)}

    source = RowSource(Cost, same("amount", "day", "reader"), ("amount",), annotations=annotations, reusable=True)

    def read():
        rows = source.rows()
        assert Selection().of_source(source)[:50] == rows
        return [tuple(row.values()) for row in rows]

    viewers = {party: world.user(party).viewer() for party in ("TSO", "NOORD", "ZUID")}
    for party, amounts in [("TSO", [540, 610]), ("NOORD", [540]), ("ZUID", [610])] * 2:
        with acting_as(viewers[party]):
            assert read() == [(amount, today(), viewers[party].user_id) for amount in amounts]
    assert len(builds) == 2 * len(viewers)
    with acting_as(None), pytest.raises(ScopeError):
        source.rows()
    tomorrow = today() + timedelta(1)
    with acting_as(viewers["NOORD"]):
        Cost.objects.update(amount=Decimal(1))
        assert read() == [(1, today(), viewers["NOORD"].user_id)]
        with time_machine.travel(timezone.now() + timedelta(1)):
            assert read() == [(1, tomorrow, viewers["NOORD"].user_id)]


def test_colleagues_share_a_query_unless_it_names_the_user():
    builds = []

    def of_role():
        builds.append(role := current_viewer().role)
        return Cost.objects.filter(reference=role)

    def of_user():
        return Cost.objects.filter(pk=current_viewer().user_id)

    def around_it():
        return reuse(of_user).order_by("pk")

    def values(build):
        return set(reuse(build).query.sql_with_params()[1])

    one = Viewer(user_id=11, party_id=2, dso_id=2, role=Role.SPOC)
    colleague, lowered, moved = replace(one, user_id=12), replace(one, role=Role.READER), Viewer(11, 3, 3, Role.SPOC)
    for viewer in (one, colleague, lowered, moved) * 2:
        with acting_as(viewer):
            assert values(of_role) == {viewer.dso_id, viewer.role}
            assert values(around_it) == values(of_user) == {viewer.dso_id, viewer.user_id}
    assert builds == [Role.SPOC, Role.READER, Role.SPOC]


def test_requests_share_a_query_unless_they_overlap():
    builds = []

    def build():
        builds.append("built")
        return Cost.objects.all()

    def view(request):
        with acting_as(Viewer(11, 2, 2, Role.SPOC)):
            reuse(build)
        if "meanwhile" in request.GET:
            second.submit(respond, RequestFactory().get("/")).result()

    respond = reuse_middleware(view)
    with ThreadPoolExecutor(1) as first, ThreadPoolExecutor(1) as second:
        for thread in (first, second):
            thread.submit(respond, RequestFactory().get("/")).result()
        assert len(builds) == 1
        first.submit(respond, RequestFactory().get("/?meanwhile")).result()
        assert len(builds) == 2


def test_a_narrower_source_is_not_counted_from_the_tally_of_the_whole(fleet):
    whole = RowSource(Cost, same("amount"), tally=lambda _lookups: 2)
    with acting_as(world.user("TSO").viewer()):
        assert Selection().of_source(whole.but(where=lambda: Q(amount__lt=600))).count() == 1


def test_another_condition_is_not_reused_unless_that_is_said(fleet):
    limits = iter([600, 700])
    source = RowSource(Cost, same("amount"), reusable=True).but(where=lambda: Q(amount__lt=next(limits)))
    with acting_as(world.user("TSO").viewer()):
        assert [len(source.rows()), len(source.rows())] == [1, 2]


def test_only_a_full_first_page_is_counted(fleet, django_assert_num_queries):
    with acting_as(world.user("TSO").viewer()):
        for size, number, queries, shown in [(3, 1, 1, 2), (2, 1, 2, 2), (1, 1, 2, 1), (1, 2, 2, 1)]:
            paginator = RowPaginator(Selection().of_source(RowSource(Cost, same("id"), ("id",))), size)
            with django_assert_num_queries(queries):
                assert (len(paginator.get_page(number)), paginator.count) == (shown, 2)


def test_a_read_is_shared_within_one_get_request_by_one_viewer(fleet):
    numbers = iter(range(100))
    read = once_per_request(lambda: next(numbers))
    tso, dso = world.user("TSO").viewer(), world.user("NOORD").viewer()

    def view(request):
        found = []
        for viewer in (tso, tso, dso):
            with acting_as(viewer):
                found.append(read())
        return found

    respond, requests = reuse_middleware(view), RequestFactory()
    assert respond(requests.get("/")) == [0, 0, 1]
    assert respond(requests.get("/")) == [2, 2, 3]
    assert respond(requests.post("/")) == [4, 5, 6]
    assert view(None) == [7, 8, 9]


def test_no_reusable_source_or_scope_depends_on_the_hour_the_language_or_stored_rows(fleet, django_assert_num_queries):
    get_resolver().check()  # imports every view, and so every source
    sources = [each for each in gc.get_objects() if type(each) is RowSource and each.reusable]
    scoped = [model for model in apps.get_models() if issubclass(model, Private)]
    sources += [RowSource(model, same("pk"), where=partial(model.visible_to, 2)) for model in scoped]

    def statement(source):
        try:
            return repr(source.but(reusable=False).select().query.sql_with_params())  # psycopg's JSON has no ==
        except EmptyResultSet:
            return None

    assert sources
    for viewer in (world.user("TSO").viewer(), world.user("NOORD").viewer()):
        with acting_as(viewer), django_assert_num_queries(0):
            at_noon = [statement(each) for each in sources]
            with time_machine.travel(timezone.now() + timedelta(hours=3, minutes=7)), translation.override("fr"):
                assert [statement(each) for each in sources] == at_noon
