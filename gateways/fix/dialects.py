"""The kinds of FIX port: for each, its tables and its desk."""

from gateways.fix import standard
from gateways.fix.cboe import table as cboe
from gateways.fix.cboe.desk import CboeDesk, CboePurgeDesk
from gateways.fix.echo import EchoDesk
from gateways.fix.ise import table as ise
from gateways.fix.ise.desk import IseDesk
from gateways.fix.orders import OrderDesk
from gateways.fix.pearl import table as pearl
from gateways.fix.pearl.desk import PearlDesk
from gateways.fix.session import Dialect

STANDARD = Dialect(standard.DICTIONARIES, OrderDesk)
ECHO = Dialect(standard.DICTIONARIES, EchoDesk)
ISE = Dialect({standard.FIX42: ise.ACCEPTED}, IseDesk, is_standard=False)
PEARL = Dialect({standard.FIX42: pearl.ACCEPTED}, PearlDesk, is_standard=False)
CBOE = Dialect({standard.FIX42: cboe.ACCEPTED}, CboeDesk, is_standard=False)
CBOE_PURGE = Dialect({standard.FIX42: cboe.ACCEPTED}, CboePurgeDesk, is_standard=False)

# What `venuesim dictionary` offers. Stock dictionaries serve the standard port, and refuse these.
EXPORTS = {"ise": ise.DICTIONARY, "pearl": pearl.DICTIONARY, "cboe": cboe.DICTIONARY}
