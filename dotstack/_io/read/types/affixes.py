"""What may stand before and after a number in a cell: a sign, a currency, a unit or a flag."""

import re
import unicodedata
from dataclasses import dataclass, replace

_CURRENCIES = """
    USD EUR GBP JPY CNY RMB CHF CAD AUD NZD SEK NOK DKK PLN CZK HUF RON RUB UAH TRY INR IDR MYR
    SGD HKD KRW THB PHP VND BRL MXN ARS CLP COP PEN ZAR NGN KES EGP AED SAR ILS PKR BDT
    Rs Rs. Rp RM kr kr. Kr zł Kč Ft lei Fr. руб руб. грн 円 元 원
"""  # noqa: RUF001
_MEASURES = """
    % ‰ ° °C °F ºC ºF ℃ ℉ mm cm m km in ft yd mi nm µm μm m² m2 km² km2 ft² sqft sqm ha ac m³ m3
    ml mL cl l L cc CC gal mg µg μg g kg Kg KG t lb lbs oz ms s sec min mins h hr hrs yr yrs
    km/h kph mph m/s kn kt kts kmpl mpg rpm W kW MW GW Wh kWh MWh GWh V kV mA mAh hp bhp Hz kHz MHz
    GHz Pa hPa kPa mb bar psi dB kB KB MB GB TB ppm ppb kcal kJ mg/L mg/l µg/m³ μg/m³ ug/m3 bpm
    人 件 歳 個 명
"""
_CURRENCY_CODES, _UNITS = frozenset(_CURRENCIES.split()), frozenset(_MEASURES.split())
_POWERS = {"k": 3, "K": 3, "M": 6, "m": 6, "mn": 6, "million": 6, "B": 9, "bn": 9, "billion": 9}
_FLAG = re.compile(
    r" ?([*†‡§#]{1,3}|[¹²³⁰⁴-⁹⁽⁾ᵃᵇᶜᵈᵉᵖʳ]{1,4}|\[\w[\w ,]{0,10}\]|\([a-zA-Z]{1,2}\))$"
    r"|(?: |^)([bcdefimnprsuz]{1,3}|[A-IPRU]|[a-z]{0,3}[@|][A-Z])$"
)
_WORDS = re.compile(r" [^\W\d_]{2,}(?:[ ./]{1,2}[^\W\d_]+){0,2}\.?")


@dataclass(frozen=True)
class Affixes:
    unit: str = ""
    is_money: bool = False
    is_word: bool = False
    """The unit is none that we know, and so must stand beside every number to be taken for one."""
    negative: bool = False
    power: int = 0
    """Of ten, as in $1.2M."""
    flag: str = ""
    """With the space before it, if there is one."""


def affixes_of(before: str, after: str) -> Affixes | None:
    """None if the text round a number makes it something else, as in `<5`, `3rd` or `A12`."""
    bracketed = "(" in before and after.endswith(")")
    if bracketed:
        before, after = before.replace("(", "", 1), after[:-1]
    is_numbered = after.startswith(". ")  # As a class such as "2. Married" is.
    after = re.sub(r"^[.,](-{1,2}|(?= |$))", "", after)
    negative = bracketed or "-" in before or after == "-"
    currency, after = re.sub(r"[-+]", "", before, count=1).strip(), "" if after == "-" else after
    if currency and not _is_currency(currency):
        return None
    found = _suffix(after, currency)
    if found is None and (flag := _FLAG.search(after)):
        found = _suffix(after[: flag.start()], currency)
        found = found and replace(found, flag=flag[0])
    if found is None and not (currency or is_numbered) and _WORDS.fullmatch(after):
        found = Affixes(after.strip(), is_word=True)
    return found and replace(found, negative=negative)


def _suffix(after: str, currency: str) -> Affixes | None:
    text = after.strip()
    if currency:
        known = not text or text in _POWERS or _is_currency(text)
        return Affixes(currency, is_money=True, power=_POWERS.get(text, 0)) if known else None
    if not text or text in _UNITS:
        return Affixes(text)
    if _is_currency(text):
        return Affixes(text, is_money=True)
    scale = next((each for each in _POWERS if text.startswith(each)), "")
    if scale and _is_currency(rest := text.removeprefix(scale).strip()):
        return Affixes(rest, is_money=True, power=_POWERS[scale])
    return Affixes(power=_POWERS[after]) if after in ("k", "K", "M", "B") else None


def _is_currency(text: str) -> bool:
    """A code, or a symbol with any letters that say whose it is, as in R$ and US$."""
    letters, symbol = text[:-1].strip(), text[-1:]
    if text in _CURRENCY_CODES:
        return True
    is_symbol = bool(symbol) and unicodedata.category(symbol) == "Sc"
    return is_symbol and bool(re.fullmatch("[A-Z]{0,3}", letters))
