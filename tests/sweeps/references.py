"""The fields of a payload that name another object, found by their names among the models' relations."""

from collections import defaultdict
from functools import cache

from accounts.models import Token, User
from compliance.agreements.models import Recompression
from compliance.models import Instrument
from core.scope import acting_as
from stations.models import Meter
from tests import world
from tests.sweeps.leaks import project_models

_NAMED_BY = ("code", "serial", "email", "name")


@cache
def models_by_name():
    models = defaultdict(set, serial={Meter, Instrument}, successor={User}, token={Token}, installation={Recompression})
    for model in project_models():
        for field in model._meta.concrete_fields:
            if field.is_relation:
                models[field.name].add(field.related_model)
    return dict(models)


def ids_seen_by(dso, model):
    with acting_as(world.user(dso, "spoc").viewer()):
        return list(model.objects.order_by("pk").values_list("pk", flat=True))


def own_id(name):
    return min(pk for model in models_by_name()[name] for pk in ids_seen_by("NOORD", model))


class OfZuid:
    """The rows that ZUID sees and NOORD does not."""

    def __init__(self, stored):
        self.rows = {}
        for model in project_models():
            shared = set(ids_seen_by("NOORD", model))
            self.rows[model] = {pk: stored[model][pk] for pk in ids_seen_by("ZUID", model) if pk not in shared}

    def swapped_into(self, body):
        """Each `(payload, value)` with one reference turned to ZUID's first or last such object, by id or by name."""
        for name, own in body.items():
            if isinstance(own, list) and own and isinstance(own[0], dict):
                yield from ((body | {name: [part]}, value) for part, value in self.swapped_into(own[0]))
            rows = [list(self.rows[model].values()) for model in models_by_name().get(name, ())]
            ends = [row for each in rows for row in each[:1] + each[-1:]]
            values = {next((row[key] for key in _NAMED_BY if row.get(key)), row["id"]) for row in ends}
            if not own or str(own).isdigit():
                values |= {each[0]["id"] for each in rows if each}
            yield from ((body | {name: value}, str(value)) for value in sorted(values, key=str))

    def is_touched_by(self, change):
        """Whether the row is ZUID's, or now refers to something that is."""
        relations = [field for field in change.model._meta.concrete_fields if field.is_relation]
        return (change.old and change.old in self.rows[change.model].values()) or any(
            change.row.get(field.attname) in self.rows[field.related_model] for field in relations
        )
