"""Decoding bytes into lines of text, whatever the encoding and the line ends."""

import codecs
import re

from coexscale.errors import InputError
from coexscale.inputs.formats.unpack import Content
from coexscale.inputs.messages import some
from coexscale.notes import Notes

# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_INVISIBLE = "\0\ufeff\u200b\u200e\u200f\u2060\x1a"
_NOT_TEXT = "is damaged or not text. Save it as tab-separated text in UTF-8."
_COLOUR_CODE = re.compile(r"\x1b\[[\d;]*m")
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
# Western text has its accents scattered among ASCII letters, while other scripts have runs of them.
_OTHER_SCRIPT = re.compile(rb"[\x80-\xff]{4}|^(?:[\xb0-\xff]{2}(?: |$))+$")


def read_lines(content: Content, notes: Notes) -> list[str]:
    text = _decode(content, notes).rstrip("\0")
    if text.count("\0") > len(text) / 50 or "\0" * 64 in text:
        raise InputError(f"{content.name} {_NOT_TEXT}")
    if re.match(r"\s*(<!doctype html|<html|<\?xml|\{\\rtf|%PDF)", text, re.IGNORECASE):
        raise InputError(
            f"{content.name} is a web page or a document, not data. "
            "Download the file itself, or save it as plain text."
        )
    for character in _INVISIBLE:
        text = text.replace(character, "")
    text = _COLOUR_CODE.sub("", text).replace("\u00a0", " ")
    if text.startswith("```"):
        text = re.sub(r"(?m)^```\w*", "", text)
    if not text or text.isspace():
        raise InputError(f"{content.name} is empty. Save or copy it again.")
    # Not splitlines(): it also breaks at characters that descriptions may hold.
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").split("\n")


def _decode(content: Content, notes: Notes) -> str:
    data = content.data
    wide = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if not wide and data[:2000].count(0) > len(data[:2000]) / 4:
        wide = "utf-16-le" if data[1:2000:2].count(0) > data[:2000:2].count(0) else "utf-16-be"
    try:
        return data.decode(wide or "utf-8")
    except UnicodeDecodeError:
        if wide or b"\0" in data:
            raise InputError(f"{content.name} {_NOT_TEXT}") from None
    if not content.encoding:
        return _decode_legacy(content, notes)
    try:
        return data.decode(content.encoding)
    except (LookupError, UnicodeError) as error:
        raise InputError(
            f"{content.name} cannot be read as `{content.encoding}` ({error}). Name another "
            "encoding, such as cp1252, cp1251, gb18030, big5, cp932 or cp949."
        ) from None


def _decode_legacy(content: Content, notes: Notes) -> str:
    """Decode text that is not UTF-8 by guessing its code page, and warn of the guess."""
    # Numbers and plain words say nothing about the code page and would drown what does.
    fields = {field for field in re.split(rb'[\t,;"\r\n]', content.data) if not field.isascii()}
    words = sorted(field for field in fields if field.decode(errors="ignore").encode() != field)
    sample = b" ".join(words[:2000])
    if _OTHER_SCRIPT.search(sample):
        pages = _possible_pages(words[:2000])
        text = content.data.decode(pages[0], "replace")
    else:
        pages = ["mac_roman" if _MAC_ACCENT.search(sample) else "cp1252"]
        # Byte by byte, since pasting mixes such letters into text that is otherwise UTF-8.
        letters = {0xDC00 + b: bytes([b]).decode(pages[0], "replace") for b in range(128, 256)}
        text = content.data.decode(errors="surrogateescape").translate(letters)
    shown = {page: some((word.decode(page, "replace") for word in words), 3) for page in pages}
    notes.warn("encoding_guessed", file=content.name, encoding=pages[0], readings=shown)
    return text


def _possible_pages(words: list[bytes]) -> list[str]:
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
