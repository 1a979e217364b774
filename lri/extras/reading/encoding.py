"""Decode a text file, however an editor or a spreadsheet has encoded it."""

import re
from json import detect_encoding


def decode(raw: bytes) -> str:
    """Decode UTF-8, UTF-16 or UTF-32, or else Windows-1252. Lines then end in a plain newline.

    A wrong guess among the old code pages can garble a comment or a name, but never a number.
    """
    encoding = detect_encoding(raw)  # by a byte-order mark, or the zero bytes of a Latin letter
    if encoding == "utf-8":  # UTF-16 may begin with a Greek letter, but a table ends in ASCII
        encoding = detect_encoding(raw[-2:])
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError:
        text = raw.decode("cp1252" if encoding == "utf-8" else encoding, errors="replace")
    text = text.replace("\ufeff", "").rstrip("\x1a")  # the marks for a file's start and end
    return re.sub("\r\r\n|\r\n?", "\n", text)
