"""Turning a file's bytes into text, whatever the encoding, and parsing JSON."""

import codecs
import json
import re
import unicodedata
from itertools import islice
from typing import Any, NamedTuple

from ..compute.arguments import whole
from ..compute.notices import InputError, Notice, note, refusal

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# The accented letters of each language. Text in the wrong code page mixes several of them.
_ALPHABETS = {
    "cp1252": ["àâçèéêëîïôùûœ", "æøåéô", "äöüßåé", "áéíñóúü", "ãõçáéíóúâêôà", "àèéìòù", "ðþæöáíóú"],
    "cp1250": ["čćđšž", "áčďéěíňóřšťúůýž", "áäčďéíľĺňóôŕšťúýž", "ąćęłńóśźż", "áéíóöőúüű", "ăâîşţ"],
}
_VOWELS = set("aeiouyàáâãäåæèéêëìíîïòóôõöøùúûüýœăąęěőůű")
_WESTERN = re.compile(rb"m[\xb2\xb3]|[\dNn]\xba|i\xe8[rm]")  # m³, 20º and -ière in Windows-1252
# đ, which is commoner than ð, and ę, ń, ř and ő where ê, ñ, ø and õ do not stand
_CENTRAL = re.compile(rb"[\xd0\xf0]|[\xea\xf1](?![aeioutmn])|\xf8[aeio\xed]|\xf5(?!e)")
_SAMPLE_BYTES, _SAMPLE_LETTERS = 1_000_000, 2_000  # enough to tell the code page


class Decoded(NamedTuple):
    text: str
    notes: list[Notice]
    encoding: str


def decode(content: bytes, encoding: str | None = None) -> Decoded:
    """The text, notes on what was assumed, and the name of the encoding that was used."""
    if encoding is not None:
        return Decoded(_strictly(content, encoding), [], encoding)
    if wide := wide_encoding(content):
        notes = [] if wide in _MARKS.values() else [note("The text was read as UTF-16.")]
        return Decoded(_strictly(content, wide), notes, wide)
    content = content.removeprefix(codecs.BOM_UTF8)
    try:
        return Decoded(content.decode(), [], "utf-8")
    except UnicodeDecodeError:
        return _legacy(content)


def wide_encoding(content: bytes) -> str | None:
    """The encoding if it is UTF-16 or UTF-32, where Latin text has every other byte zero."""
    for mark, name in _MARKS.items():
        if content.startswith(mark):
            return name
    even, odd = content[0:4096:2], content[1:4096:2]
    for name, low, high in (("utf-16-le", even, odd), ("utf-16-be", odd, even)):
        if high.count(0) > len(high) / 2 and low.count(0) <= len(low) / 20:
            return name
    return None


def plain_lines(text: str) -> str:
    """The text with one kind of line end, and without the padding that old programs put last."""
    text = text.rstrip("\0\x1a")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text


def plain_letters(text: str) -> str:
    """The text with one spelling of each accented letter, so that no well becomes two."""
    return text if text.isascii() else unicodedata.normalize("NFC", text).replace("\xa0", " ")


def _strictly(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding).removeprefix("\ufeff")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"Line {line} is not {encoding} text. The file is cut short, or has another encoding."
        ) from error
    except (LookupError, TypeError, ValueError) as error:
        raise InputError(
            f"encoding must be a name such as 'utf-8', 'cp1250' or 'cp1252', not {encoding!r}."
        ) from error


def _legacy(content: bytes) -> Decoded:
    """Text in a Windows code page, or UTF-8 with a few letters pasted in from one."""
    first = re.search(rb"[\x80-\xff]", content)
    start = max(first.start() - 12, 0) if first else 0
    sample = content[start : start + _SAMPLE_BYTES]
    page = _code_page(sample)
    label = f"Windows-{page[2:]}"
    valid = sample.decode("utf-8", "ignore")
    if len(valid) - len(valid.encode("ascii", "ignore")) >= len(sample) - len(valid.encode()):
        letters = dict(enumerate(bytes(range(128, 256)).decode(page, "replace"), 0xDC80))
        text = content.decode("utf-8", "surrogateescape")
        text, count = re.subn("[\udc80-\udcff]", lambda stray: letters[ord(stray[0])], text)
        mixed = note(
            "The text is UTF-8, but for {bytes:# byte} read as {page}.", bytes=count, page=label
        )
        return Decoded(text, [mixed], "utf-8")
    example = re.findall(r"\w{0,12}[^\x00-\x7f]\w{0,12}", sample[:40].decode(page, "replace"))[0]
    guess = note(
        "The text was read as {page}, a guess from letters such as those of {example!r}.",
        "If they look wrong, choose another encoding.",
        page=label,
        example=example,
    )
    return Decoded(content.decode(page, "replace"), [guess], page)


def _code_page(sample: bytes) -> str:
    places = [
        found.end() for found in islice(re.finditer(rb"[\x80-\xff]", sample), _SAMPLE_LETTERS)
    ]
    sample = b" " + sample[: places[-1] + 12] + b" "
    if sum(map(len, re.findall(rb"[\xc0-\xff]{4,}", sample))) > len(places) / 2:
        return "cp1251"  # only Cyrillic has whole words of such bytes
    scores = {page: _fluency(sample.decode(page, "replace"), places, page) for page in _ALPHABETS}
    scores["cp1252"] += 8 * len(_WESTERN.findall(sample))
    scores["cp1250"] += 2 * len(_CENTRAL.findall(sample))
    return max(scores, key=lambda page: scores[page])


def _fluency(text: str, places: list[int], page: str) -> int:
    """Higher where one alphabet has all the letters, and vowels alternate with consonants."""
    letters = [text[place].lower() for place in places]
    score = 4 * max(sum(letter in alphabet for letter in letters) for alphabet in _ALPHABETS[page])
    for place, letter in zip(places, letters, strict=True):
        for neighbour, weight in ((text[place - 1].lower(), 2), (text[place + 1].lower(), 1)):
            if letter.isalpha() and neighbour.isalpha():
                score += weight * ((letter in _VOWELS) != (neighbour in _VOWELS))
    return score


def parse_json(text: str | bytes, **options: Any) -> Any:
    try:
        return json.loads(text, **options)
    except json.JSONDecodeError as error:
        raise refusal(
            "The JSON is damaged or cut short at line {line}, column {column}: {cause}.",
            "Save or export it again.",
            line=error.lineno,
            column=error.colno,
            cause=error.msg,
        ) from error
    except (ValueError, RecursionError) as error:
        raise InputError(
            "The JSON is nested too deeply, or has too long a number. Save or export it again."
        ) from error


def check_format(saved: Any, format: str, latest: int) -> None:
    """Refuse JSON that another program saved, or a later version of this one."""
    if not isinstance(saved, dict) or saved.get("format") != format:
        raise InputError(f'This is another kind of file: its "format" is not "{format}".')
    version = saved.get("version")
    if type(version) is int and version > latest:
        raise refusal(
            "It was saved by a newer geostat-widgets, in version {version} of the format. This one "
            "reads version {latest}.",
            "Upgrade to open it.",
            version=version,
            latest=latest,
        )
    whole("The format's version", version, at_most=latest)
