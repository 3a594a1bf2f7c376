from gateways.fix import standard
from gateways.fix.echo import EchoDesk
from gateways.fix.session import Dialect

MARKET_DATA = Dialect(standard.DICTIONARIES, EchoDesk)
