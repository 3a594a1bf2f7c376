"""Drives the bundled clients' cores against a rig."""

from venuesim.clients import CORES, Exchange, State

SERIES = "AAPL350119C00100000"


class Driven:
    """A core and its socket. Whatever it lacks is the core's."""

    def __init__(self, rig, port, login=None, core=None):
        account = Exchange(rig.config).account(port, login)
        self.rig, self.port, self.core = rig, port, (core or CORES[account.protocol])(account, rig.now)
        self.symbol = SERIES if account.series else "PENNY"
        self.unread = []

    def __getattr__(self, name):
        return getattr(self.core, name)

    def connect(self):
        self.socket = self.rig.connect(self.port)
        self.core.connected()
        self.unread = self.reports()
        assert self.core.state is State.READY, self.core.why_closed
        return self

    def drop(self):
        """What has not been sent or read is lost."""
        self.core.disconnected()
        self.socket.close()
        self.rig.settle()

    def reports(self):
        """Talk until both sides have had their say."""
        reports, self.unread = self.unread, []
        while True:
            self.socket.send(self.core.outgoing())
            if not self.socket.has_data():
                return reports
            reports += self.core.receive(self.socket.recv())

    def kinds(self):
        return [report.kind for report in self.reports() if report.kind != "other"]


def logged_on(rig, port, login=None, core=None):
    return Driven(rig, port, login, core).connect()
