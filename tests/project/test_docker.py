"""The image's own files, settings and commands, run without Docker."""

import json
import os
import re
import shlex
import shutil
import subprocess
from fnmatch import fnmatch

from tests.support import ROOT
from tests.support.installing import Installation, build_wheel, trade
from tests.support.markets import PORTS
from tests.support.process import PATIENCE_S, Exchange, wait_until

DOCKERFILE = (ROOT / "docker/Dockerfile").read_text().replace("\\\n", " ")
COMPOSE = (ROOT / "docker/compose.yaml").read_text()


def instructions(name):
    return re.findall(rf"^{name} +(.*)$", DOCKERFILE, re.MULTILINE)


def command(name):
    (text,) = instructions(name)
    return json.loads(text[text.index("[") :])


def environment():
    return dict(each.split("=", 1) for line in instructions("ENV") for each in shlex.split(line))


def is_ignored(path):
    patterns = (ROOT / ".dockerignore").read_text().split()
    return any(fnmatch(os.path.relpath(path, ROOT), pattern) for pattern in patterns)


def copy_as_the_image_does(folder):
    folder.mkdir()
    for *sources, target in (line.split() for line in instructions("COPY") if "--from" not in line):
        for source in (ROOT / each for each in sources):
            assert not is_ignored(source)
            if source.is_dir():
                shutil.copytree(
                    source,
                    folder / target,
                    ignore=lambda parent, names: [each for each in names if is_ignored(f"{parent}/{each}")],
                )
            else:
                shutil.copy(source, folder / target)
    return folder


def test_what_the_image_copies_builds_starts_reports_its_health_trades_and_stops(tmp_path):
    source = copy_as_the_image_does(tmp_path / "source")
    installed = Installation(tmp_path / "venv", build_wheel(source, tmp_path / "dist"))
    exchange = Exchange(tmp_path / "exchange")
    moved = {"VENUESIM_DATA": str(exchange.data), "VENUESIM_PORT_BASE": str(exchange.base)}
    inside = {"cwd": tmp_path, "env": environment() | moved | {"PATH": str(installed.venuesim.parent)}}

    def health():
        return subprocess.run(command("HEALTHCHECK"), timeout=PATIENCE_S, **inside).returncode

    assert (source / re.search(r"--constraint (\S+)", DOCKERFILE)[1]).exists()
    assert health() == 1
    exchange.process = subprocess.Popen(command("ENTRYPOINT") + command("CMD"), **inside)
    try:
        wait_until(lambda: exchange.process.poll() is not None or health() == 0, "it is healthy")
        trade(exchange)
        assert exchange.stop() == 0
    finally:
        exchange.kill()
    assert list(exchange.data.glob("*.journal"))


def test_the_image_is_not_root_and_keeps_its_data_in_a_volume():
    assert instructions("USER")[-1].partition(":")[0] not in ("0", "root")
    assert instructions("VOLUME") == [environment()["VENUESIM_DATA"]]
    assert f"- data:{environment()['VENUESIM_DATA']}\n" in COMPOSE


def test_compose_publishes_every_port_on_loopback_only():
    (ports,) = instructions("EXPOSE")
    first, last = map(int, ports.split("-"))

    assert re.findall(r'^ *- "?([\d.:-]+)"?$', COMPOSE, re.MULTILINE) == [f"127.0.0.1:{ports}:{ports}"]
    assert first == int(environment()["VENUESIM_PORT_BASE"])
    assert last >= first + max(PORTS.values())
    assert environment()["VENUESIM_HOST"] == "0.0.0.0"
