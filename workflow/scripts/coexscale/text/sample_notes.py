"""The sentences for notes on the sample sheet and its columns."""

from typing import Any

SENTENCES: dict[str, Any] = {}
