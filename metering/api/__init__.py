from metering.api import data, flags, points, sequences

ROUTES = {**data.ROUTES, **flags.ROUTES, **points.ROUTES, **sequences.ROUTES}
