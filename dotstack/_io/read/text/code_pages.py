"""Which code page some text has, when it is not Unicode.

chardet knows how often letters follow one another in prose. A table gives it only a few names to
go on, and alone it gets one in three wrong. So code pages that give impossible words are ruled out
first, and chardet chooses among the rest.
"""

import re
import unicodedata
from functools import cache
from itertools import pairwise

from dotstack._io.read.source import Bytes

WESTERN = "cp1252"
# Where two give the same words, the earlier is named.
CODE_PAGES = {
    WESTERN: "Western",
    "cp1250": "Central European",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "iso8859-2": "Central European",
    "cp850": "Western DOS",
    "cp437": "American DOS",
    "cp852": "Central European DOS",
    "mac-roman": "Western Macintosh",
    "cp1251": "Cyrillic",
    "cp866": "Cyrillic DOS",
    "koi8-r": "Cyrillic",
    "cp1253": "Greek",
    "iso8859-7": "Greek",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp874": "Thai",
    "cp932": "Japanese",
    "euc_jis_2004": "Japanese",
    "cp949": "Korean",
    "gb18030": "simplified Chinese",
    "big5hkscs": "traditional Chinese",
}
# How much commoner these are than the code pages that they are mistaken for.
_FAVOURED = {WESTERN: 4, "cp1250": 1.2, "cp850": 1.2, "cp1251": 1.3, "cp949": 1.5}
# Of the thousands of characters in these, the everyday ones lie in a range of an older standard.
_EVERYDAY = {
    "cp932": ("shift_jis", 0x8140, 0x9872),
    "euc_jis_2004": ("euc_jisx0213", 0xA1A1, 0xCFD3),
    "cp949": ("euc_kr", 0xA1A1, 0xC8FE),
    "gb18030": ("gb2312", 0xA1A1, 0xD7F9),
    "big5hkscs": ("big5", 0xA140, 0xC67E),
}
# The accented letters that can share a word, by language or by group of languages.
_ALPHABETS = [
    frozenset(letters)
    for letters in (
        *("àâæçéèêëîïôœùûüÿ", "äöüßé", "áéíóúñü", "áàâãçéêíóôõúü", "àèéìíòóù", "àçèéíïòóúü"),
        *("åäöéü", "æøåéóòô", "áéíóúýþæöðø", "äöõüšž", "áäéèëïóöü"),
        *("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "čćđšž", "ăâîşţ"),
        *("çğıöşüâî\u0307", "ąčęėįšųūž", "āčēģīķļņšūž"),
    )
]
_HIGH = re.compile(rb"[\x80-\xff]")
# The second byte of an East Asian character may be a digit, or anything from @ on.
_BYTE_WORD = re.compile(rb"[0-9@-\xff]+")
_LETTERS = re.compile(r"[^\W\d_²³¹¼½¾ºªµ]+")
_SIGNS = frozenset("€£¥¢°±×÷µ²³¼½¾ºª§©®™‰•·…–—«»¿¡№\xa0\xad\xb4\u2018\u2019“”„")
_SIGNS_IN_WORDS = frozenset("–—·°×\xa0\xad\xb4\u2019")
_MOST_WORDS, _LONGEST_WORD = 500, 60


def foreign_words(content: Bytes) -> list[bytes]:
    """Distinct words that are not ASCII, from all parts of the text."""
    words: dict[bytes, None] = {}
    at, step = 0, len(content) // (20 * _MOST_WORDS)
    while found := _HIGH.search(content, at):
        start = max(found.start() - _LONGEST_WORD, 0)
        near = _BYTE_WORD.finditer(content, start, found.start() + 4 * _LONGEST_WORD)
        word = next(word for word in near if word.end() > found.start())
        # A word that was cut may begin or end in the middle of a character.
        if word.end() - word.start() < 4 * _LONGEST_WORD and (word.start() > start or not start):
            words[bytes(word[0])] = None
        at = word.end() + step
    return list(words)[:: len(words) // _MOST_WORDS + 1]


def likely_code_page(words: list[bytes]) -> str | None:
    """None if the words are too few to tell by, or make sense in no code page."""
    words = [word for word in words if not _is_lone_sign(word)]
    if len(words) < 2 and len(_HIGH.findall(b"".join(words))) < 8:
        return None
    readings: dict[tuple[str, ...], str] = {}
    for page in CODE_PAGES:
        readings.setdefault(tuple(word.decode(page, "replace") for word in words), page)
    texts = {page: text for text, page in readings.items()}
    sense = {page: sum(_sense(word, page) for word in texts[page]) / len(words) for page in texts}
    best = max(sense.values())
    if best < 0.6:
        return None
    rivals = [page for page in texts if sense[page] >= best - (0.1 if page in _EVERYDAY else 0.04)]
    if len(rivals) == 1:
        return rivals[0]
    return max(rivals, key=lambda page: _likelihood(texts[page], page) * sense[page] ** 8)


def _is_lone_sign(word: bytes) -> bool:
    """A sign such as the one in £25 is a letter in most other code pages, and shows nothing."""
    signs = word.decode(WESTERN, "replace").strip("0123456789")
    return signs in _SIGNS


def _likelihood(words: tuple[str, ...], page: str) -> float:
    import chardet

    # chardet has seen few capitals, and tables often have nothing else.
    text = " ".join(word.capitalize() if word.isupper() else word for word in words)
    found = chardet.detect(
        text.encode(page, "ignore"), include_encodings=[page], no_match_encoding=page
    )
    seen = found["confidence"] if found["language"] else 0
    return (seen + 0.001) * _one_language(words) ** 2 * _FAVOURED.get(page, 1)


def _one_language(words: tuple[str, ...]) -> float:
    """The share of the words with accents that the best single alphabet can spell."""
    accents = [found for word in words if (found := _accents(word))]
    if not accents:
        return 1
    return max(sum(map(alphabet.issuperset, accents)) for alphabet in _ALPHABETS) / len(accents)


def _accents(word: str) -> set[str]:
    return {c for c in word.lower() if not c.isascii() and _script(c) == "LATIN"}


def _sense(word: str, page: str) -> float:
    """From 0 for what nobody would write to 1 for what anybody might."""
    if any(unicodedata.category(c) in ("Cc", "Co", "Cn") or c == "\ufffd" for c in word):
        return 0
    return _wide_sense(word, page) if page in _EVERYDAY else _narrow_sense(word)


def _wide_sense(word: str, page: str) -> float:
    """In these code pages, a Latin letter with an accent takes the next letter with it."""
    shape = "".join("W" if not c.isascii() else "a" if c.islower() else "A" for c in word)
    if re.search(r"aW(?!W)|(?<!W)Wa", shape):
        return 0
    wide = [1 if _is_everyday(c, page) else 0.4 for c in word if not c.isascii()]
    return 0.4 if re.search(r"[A-Z][^ -~][A-Z]", word) else sum(wide) / max(len(wide), 1)


def _narrow_sense(word: str) -> float:
    # Thai, Hebrew and Arabic put vowel marks on their own letters.
    marks = {c for c in word if unicodedata.category(c) == "Mn"}
    if any(c in marks and before.isascii() for before, c in pairwise(f" {word}")):
        return 0
    word = "".join(c for c in word if c not in marks)
    for at, c in enumerate(word):
        if not c.isascii() and not _LETTERS.match(c):
            before, after = word[at - 1 : at].isalpha(), word[at + 1 : at + 2].isalpha()
            if c not in (_SIGNS_IN_WORDS if before and after else _SIGNS):
                return 0
    if re.search(r"[£¥©¹³¼¾][^\W\d]{3}|[^\W\d]{3}[£¥©]", word):
        return 0.5
    return all(map(_is_spelled, _LETTERS.findall(word)))


def _is_spelled(letters: str) -> bool:
    if letters.isascii():
        return True
    if len(set(map(_script, letters))) > 1:
        return False
    cased = letters.replace("ß", "")
    for first, second in pairwise(cased):
        if first.islower() and second.isupper() and not second.isascii():
            return False
    if len(cased) > 2 and cased[:2].isupper() and not cased[:2].isascii() and cased[2:].islower():
        return False
    if _script(letters[0]) != "LATIN":
        return True
    all_accented = len(letters) > 3 and not any(c.isascii() for c in letters)
    return not all_accented and any(map(_accents(letters).issubset, _ALPHABETS))


@cache
def _script(letter: str) -> str:
    return unicodedata.name(letter, "").partition(" ")[0]


def _is_everyday(character: str, page: str) -> bool:
    standard, first, last = _EVERYDAY[page]
    script = _script(character)
    if script in ("GREEK", "CYRILLIC", "BOX") or (script.endswith("ANA") and "jis" not in standard):
        return False
    return first <= int.from_bytes(character.encode(standard, "ignore")) <= last
