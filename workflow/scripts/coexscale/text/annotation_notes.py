"""The sentences for notes on GO files, gene sets, networks and downloads."""

from typing import Any

SENTENCES: dict[str, Any] = {}
