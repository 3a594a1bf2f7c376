"""Clients for every order-entry protocol and for the control API. Start with `Exchange`."""

from venuesim.own_packages import own_packages

with own_packages():
    from venuesim.clients.blocking import Client
    from venuesim.clients.boe import BoeCore
    from venuesim.clients.control import ApiError, ControlApi
    from venuesim.clients.core import Account, ClientError, Core, State
    from venuesim.clients.directory import CORES, Exchange
    from venuesim.clients.fix import CboeFixCore, FixCore, IseFixCore, PearlFixCore
    from venuesim.clients.instructions import Instructions, Price
    from venuesim.clients.orders import Kind, Order, Quote, Report, Side, Status
    from venuesim.clients.otto import OttoCore
    from venuesim.clients.ouch import Ouch42Core, Ouch50Core
    from venuesim.clients.sqf import SqfCore
    from venuesim.configuration import ConfigError

__all__ = [
    "CORES",
    "Account",
    "ApiError",
    "BoeCore",
    "CboeFixCore",
    "Client",
    "ClientError",
    "ConfigError",
    "ControlApi",
    "Core",
    "Exchange",
    "FixCore",
    "Instructions",
    "IseFixCore",
    "Kind",
    "Order",
    "OttoCore",
    "Ouch42Core",
    "Ouch50Core",
    "PearlFixCore",
    "Price",
    "Quote",
    "Report",
    "Side",
    "SqfCore",
    "State",
    "Status",
]
