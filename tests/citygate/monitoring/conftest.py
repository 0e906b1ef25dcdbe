import io
import logging.config

import pytest

from citygate import logs

TOKEN = "the-scrapers-own-token"


@pytest.fixture
def log_as(settings):
    """Configures the log as the settings do, and gives the stream that it goes to."""

    def configure(format, level="info"):
        configuration, stream = logs.configuration(format, level), io.StringIO()
        logging.config.dictConfig(configuration)
        logging.root.handlers[0].setStream(stream)
        return stream

    handlers = list(logging.root.handlers)
    yield configure
    logging.config.dictConfig(settings.LOGGING)
    logging.root.handlers[:] = handlers


@pytest.fixture
def metrics_on(settings):
    settings.METRICS_TOKEN = TOKEN
