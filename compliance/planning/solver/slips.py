"""Warnings of a technician's base or region that is likely a typing error."""

from collections.abc import Iterable, Iterator
from decimal import Decimal

from common.faults import Fault
from common.messages import Message, say
from common.text import fold
from compliance.planning.solver.problem import Place, Problem, Rules
from compliance.planning.solver.travel import driving_minutes, road_km


def remote_base(base: Place, stations: Iterable[Place], rules: Rules) -> Iterator[Message]:
    km = min((road_km(base, place, rules) for place in stations), default=0)
    if driving_minutes(2 * km, rules) > rules.day_minutes:
        yield say(
            "The nearest station is {km} km from this base, too far for a day. Are latitude and longitude swapped?",
            km=Decimal(round(km)),
        )


def slips_in_crew(problem: Problem) -> Iterator[Fault]:
    regions = {fold(site.region) for site in problem.sites.values()}
    places = [site.place for site in problem.sites.values() if site.place]
    for name, person in problem.people.items():
        for message in remote_base(person.base, places, problem.rules):
            yield Fault(say("{first} {second}", first=f"{name}:", second=message), level="warning")
        for region in sorted(each for each in person.regions if fold(each) not in regions):
            message = say("{person} works in {region}, where there is no station.", person=name, region=region)
            yield Fault(message, level="warning")
