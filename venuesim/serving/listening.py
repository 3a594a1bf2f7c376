"""Take the ports, all of them or none, before anything in the data folder is changed."""

import errno
import ipaddress
import socket
from contextlib import ExitStack, suppress

from gateways.connection import MAX_CONNECTIONS
from gateways.settings import MoldSettings
from venuesim.configuration import Config
from venuesim.configuration.loading import DEFAULT_PASSWORD
from venuesim.serving.startup import StartError

# No port of a configuration can have this name.
CONTROL = "control API"


def listen(config: Config, allow_default_passwords: bool, closing: ExitStack) -> dict[str, socket.socket]:
    family, address = _resolve(config.host)
    exposed = not allow_default_passwords and not ipaddress.ip_address(address).is_loopback
    if exposed and (holders := config.with_default_password()):
        names = ", ".join(holders[:3]) + (f" and {len(holders) - 3} more" if len(holders) > 3 else "")
        raise StartError(
            f"refusing to listen on {config.host}: the password of {names} is still {DEFAULT_PASSWORD!r}. "
            "Change it (see venuesim init), or pass --allow-default-passwords"
        )
    offsets = {CONTROL: 0} | {name: port.offset for name, port in config.ports.items()}
    sockets = {
        name: closing.enter_context(_bind(family, address, config.port_base + offset, name))
        for name, offset in offsets.items()
    }
    for name, port in config.ports.items():
        if port.mold is not None:
            sock = sockets[over_udp(name)] = closing.enter_context(socket.socket(family, socket.SOCK_DGRAM))
            _bind_mold(sock, address, config.port_base + port.offset, name, port.mold)
    return sockets


def allow_many_files() -> None:
    """Many systems start a process with room for only 256 or 1,024 sockets."""
    with suppress(ImportError, ValueError, OSError):
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        wanted = 2 * MAX_CONNECTIONS if hard == resource.RLIM_INFINITY else min(2 * MAX_CONNECTIONS, hard)
        if soft != resource.RLIM_INFINITY and soft < wanted:
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))


def over_udp(port: str) -> str:
    """The name of a port's MoldUDP64 socket."""
    return f"{port} over UDP"


def _bind_mold(sock: socket.socket, address: str, port: int, name: str, mold: MoldSettings) -> None:
    cannot = f"{name} cannot publish to {mold.destination[0]} from {address}"
    if sock.family != socket.AF_INET:
        raise StartError(f"{cannot}: MoldUDP64 needs an IPv4 --host")
    destination, interface = ipaddress.ip_address(mold.destination[0]), mold.interface or address
    way_out = ipaddress.ip_address(interface) if destination.is_multicast else destination
    if ipaddress.ip_address(address).is_loopback and not way_out.is_loopback:
        raise StartError(f"{cannot}, which is loopback: give --host an address that can reach {way_out}")
    if mold.destination == (address, port):
        raise StartError(f"{cannot}: port {port} is its own, for requests. Choose another destination")
    try:
        sock.bind((address, port))
        if destination.is_multicast:
            sock.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_TTL, mold.ttl)
            sock.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, socket.inet_aton(interface))
    except OSError as error:
        raise StartError(f"{cannot}, UDP port {port}, interface {interface}: {error.strerror}") from None


def _resolve(host: str) -> tuple[socket.AddressFamily, str]:
    try:
        found = socket.getaddrinfo(host, 0, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError) as error:
        raise StartError(f"cannot listen on {host!r}: {error}") from None
    # Where a name has both, IPv4 is what clients' settings expect.
    family, *_, address = min(found, key=lambda each: each[0] != socket.AF_INET)
    return family, str(address[0])


def _bind(family: socket.AddressFamily, address: str, port: int, name: str) -> socket.socket:
    if port > 65535:
        raise StartError(f"{name} would be on port {port}, above 65535: lower --port-base")
    try:
        return socket.create_server((address, port), family=family, backlog=MAX_CONNECTIONS)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            text = f"port {port} ({name}) is in use: stop what has it, or move all ports with --port-base"
            raise StartError(text) from None
        raise StartError(f"cannot listen on {address} port {port} ({name}): {error.strerror}") from None
