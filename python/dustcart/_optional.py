"""Packages that only some calls need."""

import importlib
from types import ModuleType


def optional(name: str) -> ModuleType:
    try:
        return importlib.import_module(name)
    except ImportError as cause:
        package = name.partition(".")[0]
        raise ImportError(f"this needs {package}; run: pip install {package}") from cause
