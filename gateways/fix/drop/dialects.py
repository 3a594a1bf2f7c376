from gateways.fix import standard
from gateways.fix.echo import EchoDesk
from gateways.fix.session import Dialect

STANDARD = Dialect(standard.DICTIONARIES, EchoDesk)
PEARL = ISE = CBOE = Dialect({standard.FIX42: standard.DICTIONARIES[standard.FIX42]}, EchoDesk, False)
