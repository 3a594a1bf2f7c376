import itertools

import pytest
from hypothesis import HealthCheck, settings

from venuesim.compiled import describe_build, use_compiled

use_compiled()
pytest.register_assert_rewrite("tests.support")

from tests.support.markets import write_market  # noqa: E402
from tests.support.process import Exchange  # noqa: E402
from tests.support.rig import Rig  # noqa: E402

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_report_header():
    return f"venuesim: {describe_build()}"


@pytest.fixture
def make_rig(tmp_path):
    """Makes rigs on the default market with changes; see `write_market`."""
    numbers = itertools.count()
    return lambda changes=None, dictionaries=(): Rig(tmp_path / f"rig{next(numbers)}", changes, dictionaries)


@pytest.fixture
def rig(make_rig):
    return make_rig()


@pytest.fixture
def start_exchange(tmp_path):
    """Starts servers of the test's own, for other flags, another market or a restart."""
    started = []

    def start(*flags, changes=None, **options):
        folder = tmp_path / f"exchange{len(started)}"
        if changes is not None:
            flags = "--config", write_market(folder / "config", changes), *flags
        started.append(Exchange(folder, *flags, **options))
        return started[-1].start()

    yield start
    for each in started:
        each.hang_up()
        each.kill()


@pytest.fixture(scope="session")
def shared_exchange(tmp_path_factory):
    running = Exchange(tmp_path_factory.mktemp("exchange")).start()
    yield running
    assert running.stop() == 0, running.log


@pytest.fixture
def exchange(shared_exchange):
    """The default market in a server that tests share, reset after each."""
    yield shared_exchange
    shared_exchange.hang_up()
    shared_exchange.api("POST", "/api/reset")
