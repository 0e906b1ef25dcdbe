from compliance.planning.api import forecast, plans
from compliance.planning.crew import api as crew
from compliance.planning.levelling import api as levelling
from compliance.planning.runs import api as runs

ROUTES = {**plans.ROUTES, **crew.ROUTES, **runs.ROUTES, **forecast.ROUTES, **levelling.ROUTES}
