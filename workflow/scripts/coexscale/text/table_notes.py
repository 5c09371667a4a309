"""The sentences for notes on the expression tables."""

from typing import Any

SENTENCES: dict[str, Any] = {
    "encoding_guessed": lambda file, encoding, readings: (
        f"{file} is not UTF-8 and was read as {encoding}, which gives {readings[encoding]}. "
        "If that looks wrong, save the file as UTF-8 or name its encoding."
    ),
}
