"""Which code page a text that is not UTF-8 could be in."""

import re
from collections.abc import Sequence

# The bytes of each code page's everyday letters. Pages that rarely fit by chance come first.
_EVERYDAY = {
    name: re.compile(rb"(?:[\x00-\x7f]|%b)+" % letters)
    for name, letters in {
        "cp949": rb"[\xa1-\xa3\xb0-\xc8][\xa1-\xfe]",
        "cp932": rb"[\x81-\x83\x88-\x98][\x40-\xfc]",
        "cp1251": rb"(?=[\x80-\xff])[\xa8\xc0-\xdf]*+[\xb8\xe0-\xff]*+(?![\x80-\xff])",
        "cp1253": rb"(?=[\x80-\xff])[\xa2\xb8-\xd9]*+[\xdc-\xfe]*+(?![\x80-\xff])",
        "gb18030": rb"[\xa1-\xa9\xb0-\xd7][\xa1-\xfe]",
        "big5": rb"[\xa1-\xc6][\x40-\x7e\xa1-\xfe]",
    }.items()
}
# Accented letters of old Macs, at bytes that Windows leaves empty or gives to rare signs.
_MAC_ACCENT = re.compile(rb"[\x81\x8d\x8f\x90\x9d]|[a-z][\x87-\x8e\x9f]")
_ENOUGH_TO_TELL = 60  # bytes outside ASCII


def western_page(sample: bytes) -> str:
    """Return the code page of Western text, or "" if the text is in another script.

    Western text has its accents scattered among ASCII letters, while other scripts have runs of
    them.
    """
    if re.search(rb"[\x80-\xff]{4}|^(?:[\xb0-\xff]{2}(?: |$))+$", sample):
        return ""
    return "mac_roman" if _MAC_ACCENT.search(sample) else "cp1252"


def possible_pages(words: Sequence[bytes]) -> list[str]:
    """Return the code page of non-Western text. A short text gets several, likeliest first."""
    from charset_normalizer import from_bytes

    sample = b" ".join(words)
    fitting = [
        name
        for name, letters in _EVERYDAY.items()
        if sum(bool(letters.fullmatch(word)) for word in words) >= 0.8 * len(words)
    ]
    if fitting and sum(byte > 127 for byte in sample) < _ENOUGH_TO_TELL:
        return fitting
    guess = from_bytes(sample, cp_isolation=fitting or list(_EVERYDAY)).best()
    return [guess.encoding if guess else next(iter(fitting), "cp1252")]
