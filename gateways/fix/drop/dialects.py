"""The drop copy of each venue. Its session layer is that of the venue's order port."""

from collections.abc import Callable
from functools import partial

from msgspec import structs

from gateways.fix import dialects
from gateways.fix.drop.copier import Copier
from gateways.fix.drop.desk import DropDesk
from gateways.fix.drop.equities import PearlCopier, StandardCopier
from gateways.fix.drop.options import CboeCopier, IseCopier
from gateways.fix.session import Dialect, FixSession


def _copy_of(order_port: Dialect, copier: Callable[[FixSession], Copier]) -> Dialect:
    return structs.replace(order_port, desk=partial(DropDesk, copier=copier))


STANDARD = _copy_of(dialects.STANDARD, StandardCopier)
PEARL = _copy_of(dialects.PEARL, PearlCopier)
ISE = _copy_of(dialects.ISE, IseCopier)
CBOE = _copy_of(dialects.CBOE, CboeCopier)
