import pytest

from tests.support import reference
from tests.support.markets import FIX_LOGINS
from tests.support.nasdaq import NasdaqClient
from tests.support.quickfix import QuickFix, compile_initiator


@pytest.fixture(scope="session")
def initiator(tmp_path_factory, worker_id):
    base = tmp_path_factory.getbasetemp()
    return compile_initiator(base if worker_id == "master" else base.parent)


@pytest.fixture
def quickfix(initiator, tmp_path):
    """Logs QuickFIX on. Further settings, such as another DataDictionary, override the login's usual ones."""
    clients = []

    def log_on(exchange, login, **settings):
        port, target, version = FIX_LOGINS[login]
        usual = {
            "BeginString": version,
            "SenderCompID": login,
            "TargetCompID": target,
            "SocketConnectPort": exchange.port(port),
        }
        if "DataDictionary" not in settings:
            usual["DataDictionary"] = reference(f"fix-acceptance/{version.replace('.', '')}.xml")
        clients.append(QuickFix(initiator, tmp_path / f"quickfix{len(clients)}", **usual | settings).start())
        return clients[-1].wait_for("logon")

    yield log_on
    for client in clients:
        client.kill()
    for client in clients:
        client.check_no_rejects()


@pytest.fixture
async def nasdaq():
    """Logs Nasdaq's client in, and reads the start of the day."""
    clients = []

    async def log_in(exchange, user="CLNT01"):
        clients.append(await NasdaqClient(exchange.port("sim-ouch50"), user).login())
        await clients[-1].expect("S", event="S")
        return clients[-1]

    yield log_in
    for client in clients:
        await client.session.close()
