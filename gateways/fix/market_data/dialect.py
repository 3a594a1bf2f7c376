"""The port that serves market data alone."""

from gateways.fix import standard
from gateways.fix.market_data.desk import MarketDataDesk
from gateways.fix.session import Dialect

MARKET_DATA = Dialect(standard.DICTIONARIES, MarketDataDesk)
