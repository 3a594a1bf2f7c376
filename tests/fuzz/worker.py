"""The process in which one target runs: under libFuzzer, or on saved inputs."""

import faulthandler
import logging
import shutil
import sys
import tempfile
from importlib import import_module
from pathlib import Path
from random import Random

import structlog

from tests.fuzz import TARGETS, make_target
from tests.fuzz.inputs import MAX_BYTES, Mutator
from venuesim import compiled


def fuzz(name, folder, *flags):
    import atheris

    with atheris.instrument_imports(include=["exchange", "gateways", "venuesim"]):
        import_module(f"tests.fuzz.{TARGETS[name].partition('.')[0]}")
    # libFuzzer ends the process without unwinding, so each run clears up after the one before.
    scratch, corpus = Path(folder, "scratch"), Path(folder, "corpus")
    shutil.rmtree(scratch, ignore_errors=True)
    scratch.mkdir()
    corpus.mkdir(exist_ok=True)
    target = make_target(name, scratch)
    seeds = list(target.seeds())
    for number, data in enumerate(seeds):
        (corpus / f"seed-{number}").write_bytes(data)
    mutator = Mutator(seeds, lambda data: atheris.Mutate(data, len(data) + 64))

    def mutate(data, most, seed):
        mutator.random = Random(seed)
        return target.mutate(data, mutator)[:most]

    usual = f"-artifact_prefix={folder}/", f"-max_len={MAX_BYTES}", "-print_final_stats=1"
    atheris.Setup([name, str(corpus), *usual, *flags], target.run, custom_mutator=mutate)
    atheris.Fuzz()


def replay(name, path, hang_s):
    """A file, or each one in a folder."""
    compiled.use_compiled()
    with tempfile.TemporaryDirectory() as scratch:
        target = make_target(name, Path(scratch))
        for saved in sorted(Path(path).iterdir()) if Path(path).is_dir() else [Path(path)]:
            print(f"# replaying {saved}", flush=True)
            faulthandler.dump_traceback_later(int(hang_s), exit=True)
            target.run(saved.read_bytes())
    print(f"{name}: passes ({compiled.describe_build()})")


if __name__ == "__main__":
    structlog.configure(wrapper_class=structlog.make_filtering_bound_logger(logging.CRITICAL))
    {"fuzz": fuzz, "replay": replay}[sys.argv[1]](*sys.argv[2:])
