"""The `venuesim` fixture. pytest loads this in every project, so it imports the rest only when used."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import pytest

if TYPE_CHECKING:
    from venuesim.testing import RunningExchange, Servers


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addini("venuesim_config", "The market of the venuesim fixture, if not the default one.")
    parser.addini("venuesim_flags", "Flags for the venuesim fixture's `venuesim serve`.", type="args")


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line(
        "markers", "venuesim(*flags, config=None): the venuesim fixture's flags and market."
    )


@pytest.fixture(scope="session")
def _venuesim_servers(tmp_path_factory: pytest.TempPathFactory) -> Iterator["Servers"]:
    from venuesim.testing import Servers

    servers = Servers(tmp_path_factory.mktemp("venuesim"))
    yield servers
    servers.stop()


@pytest.fixture
def venuesim(request: pytest.FixtureRequest, _venuesim_servers: "Servers") -> Iterator["RunningExchange"]:
    """An exchange on free ports, with empty books: see its connect, address and api."""
    from venuesim.testing import StartError

    config, flags = request.config.getini("venuesim_config"), request.config.getini("venuesim_flags")
    if marker := request.node.get_closest_marker("venuesim"):
        if unknown := marker.kwargs.keys() - {"config"}:
            pytest.fail(
                f"the venuesim marker takes flags and config, not {', '.join(sorted(unknown))}", False
            )
        config, flags = marker.kwargs.get("config", config), [*flags, *marker.args]
    try:
        exchange = _venuesim_servers.take(request.config.rootpath / config if config else None, flags)
    except StartError as error:
        raise pytest.fail.Exception(str(error), pytrace=False) from None
    yield exchange
    exchange.hang_up()
    # pytest shows it only for a test that has failed.
    request.node.add_report_section("teardown", "venuesim log", exchange.log)
