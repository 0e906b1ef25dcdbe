"""Schemathesis against the WSGI application. FUZZ_EXAMPLES and FUZZ_SEED make a longer or another run."""

import copy
import os
import re
from collections import Counter

import hypothesis
import pytest
import schemathesis
from django.core import signals
from django.db import close_old_connections
from schemathesis import GenerationMode

from accounts import throttling
from accounts.services.tokens import create_token
from citygate.wsgi import application
from core.scope import SYSTEM
from core.writing import Batch
from tests import world
from tests.sweeps import populated as fixtures
from tests.sweeps.calls import api_schema, calls_about_noord, path_of
from tests.sweeps.trials import undone

both_dsos, populated = fixtures.both_dsos, fixtures.populated

EXAMPLES, SEED = int(os.environ.get("FUZZ_EXAMPLES", 1)), int(os.environ.get("FUZZ_SEED", 5))


@pytest.fixture
def calls(populated):
    return {(path_of(call.route), call.method): call for call in calls_about_noord(api_only=True)}


@pytest.fixture
def schema(calls, monkeypatch):
    """As Django's test client does, it keeps the connection, and so the test's transaction, between requests."""
    for signal in (signals.request_started, signals.request_finished):
        signal.disconnect(close_old_connections)
    monkeypatch.setattr(throttling.API_REQUESTS, "wait", lambda _user: 0)
    loaded = schemathesis.openapi.from_dict(copy.deepcopy(api_schema()))
    loaded.app = application
    loaded.config.generation.update(with_security_parameters=False)
    yield loaded
    for signal in (signals.request_started, signals.request_finished):
        signal.connect(close_old_connections)


def token_of(party, role):
    token = create_token(batch := Batch(SYSTEM), world.user(party, role), "Fuzzer")
    batch.commit()
    return token


def generated(operation, mode):
    cases = []

    @hypothesis.seed(SEED)
    @hypothesis.settings(
        max_examples=EXAMPLES + 1,
        database=None,
        deadline=None,
        phases=[hypothesis.Phase.generate],
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    @hypothesis.given(operation.as_strategy(generation_mode=mode))
    def collect(case):
        cases.append(case)

    collect()
    return cases[-EXAMPLES:]  # the first is always the emptiest


def variants(case, call, turn):
    """Random ids end in a 404, and random payloads at the first check. So each case also goes to a real object, and
    with one of its values in a payload that is valid otherwise."""
    if turn % 10 == 9:
        yield case
    real = re.fullmatch(re.sub(r"{(\w+)}", r"(?P<\1>[^/]+)", case.path), call.route.url)
    case.path_parameters = real.groupdict()
    if turn % 10 != 9 and case.headers:
        case.headers.pop("If-Match", None)  # a random one ends in a 412
    yield case
    if isinstance(drawn := case.body, dict) and drawn and not call.multipart:
        name = list(drawn)[turn % len(drawn)]
        case.body = call.body | {name: drawn[name]}
        yield case
    elif len(query := case.query or {}) > 1:
        name = list(query)[turn % len(query)]
        case.query = {name: query[name]}
        yield case


@pytest.mark.slow
def test_no_generated_request_ends_in_a_server_error(schema, calls):
    callers = [token_of("TSO", "admin"), token_of("NOORD", "spoc")]
    statuses, errors = Counter(), {}
    for operation in (each.ok() for each in schema.get_all_operations()):
        call = calls[operation.path, operation.method]
        modes = [GenerationMode.POSITIVE, GenerationMode.NEGATIVE] if operation.body or operation.query else []
        cases = [case for mode in modes or [GenerationMode.POSITIVE] for case in generated(operation, mode)]
        for turn, case in enumerate(cases):
            for variant in variants(case, call, turn):
                for token in callers:
                    with undone():
                        status = variant.call(headers={"Authorization": f"Bearer {token}"}).status_code
                    statuses[status] += 1
                    if status >= 500:
                        errors[operation.label] = ascii((variant.path_parameters, variant.query, variant.body))
    print(f"{statuses.total()} requests: {sorted(statuses.items())}")
    assert errors == {}
    assert statuses[200] + statuses[201] + statuses[204] > statuses.total() / 5 > statuses[404]
    assert not statuses[401] + statuses[429]
