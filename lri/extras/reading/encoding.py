"""The text in a file, however an editor or a spreadsheet has encoded it."""

import codecs

MARKS = (  # UTF-32 comes first, since one of its marks begins with one of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode(raw: bytes) -> str:
    """UTF-8, UTF-16 or UTF-32, or else Windows-1252. Lines end in a plain newline.

    A wrong guess among the old code pages can garble a comment or a name, but never a number.
    """
    encoding = next((name for mark, name in MARKS if raw.startswith(mark)), None)
    start = raw[:200]
    if encoding is None and start.count(0) > len(start) / 4:
        encoding = "utf-16-be" if start[::2].count(0) > start[1::2].count(0) else "utf-16-le"
    try:
        text = raw.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        text = raw.decode(encoding or "cp1252", errors="replace")
    text = text.replace("\ufeff", "").rstrip("\x1a")  # the marks for a file's start and end
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
