"""From the files that a user writes to a market, its ports, its logins and its users."""

from venuesim.configuration.files import ConfigError, default_config
from venuesim.configuration.loading import Config, load, load_fix_dictionaries

__all__ = ["Config", "ConfigError", "default_config", "load", "load_fix_dictionaries"]
