"""Coverage-guided fuzzing of every parser. See docs/testing.md.

A target is made with a scratch folder. It has `seeds()`, `mutate(data, mutator)` and `run(data)`, which
raises on a fault. What `run` does depends on its input alone, so a saved input replays.
"""

from importlib import import_module

# Named, not imported: the code under test must first be imported where atheris can instrument it.
TARGETS = {
    "fix": "fix.Fix",
    "soupbin": "binary.SoupBin",
    "otto": "binary.Otto",
    "sqf": "binary.Sqf",
    "boe": "binary.Boe",
    "journal": "journal.Journal",
    "api": "api.Api",
    "xml": "files.QuickFixXml",
    "toml": "files.Toml",
    "csv": "files.Csv",
}


def make_target(name, folder):
    module, _, kind = TARGETS[name].partition(".")
    return getattr(import_module(f"{__name__}.{module}"), kind)(folder)
