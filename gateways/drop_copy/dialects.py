"""The drop copy of each venue. Its session layer is that of the venue's order port."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from gateways.drop_copy.copier import Copier
from gateways.drop_copy.desk import DropDesk
from gateways.drop_copy.equities import PearlCopier, StandardCopier
from gateways.drop_copy.options import CboeCopier, IseCopier
from gateways.fix import dialects
from gateways.fix.session import Dialect, FixSession


def _copy_of(order_port: Dialect, copier: Callable[[FixSession], Copier]) -> Dialect:
    return replace(order_port, desk=partial(DropDesk, copier=copier))


STANDARD = _copy_of(dialects.STANDARD, StandardCopier)
PEARL = _copy_of(dialects.PEARL, PearlCopier)
ISE = _copy_of(dialects.ISE, IseCopier)
CBOE = _copy_of(dialects.CBOE, CboeCopier)
