"""What the name of a column says of its values. A name is evidence, and seldom proof."""

import re
import unicodedata
from collections.abc import Hashable


def words_of(name: Hashable) -> list[str]:
    """Without case or accents: "pickupLongitude_2" has "pickup", "longitude" and "2"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(name)).lower()
    letters = unicodedata.normalize("NFKD", spaced)
    spaced = "".join(c for c in letters if not unicodedata.category(c).startswith("M"))
    return re.findall(r"wgs84|[^\W\d_]+|\d+", spaced)


def vocabulary(text: str) -> frozenset[str]:
    return frozenset(words_of(text))


_CODES = vocabulary(
    """id ids uid uuid guid oid fid gid objectid geoid geonameid rowid index idx rownames key
    code codes codigo codice kod kode cod cd ref reference serial identifier identifiant ident
    zip zipcode postcode postalcode postal plz cep fips iso sku isbn ean upc naics sic icd insee
    phone telephone tel fax ticket invoice tract код コード 代码 编号 코드"""
)
_CODES_IN_FRONT = vocabulary("id code codigo codice cod kod kode код")
_SERIALS = vocabulary("no nr num number nummer numero nbr")
_YEARS = vocabulary("year years yr annee an jahr ano anno jaar rok vuosi yil год 年 년 yyyy")
_PARTS_OF_TIME = vocabulary("month mon mo day dy hour hr minute min second sec week doy")
_DATES = vocabulary(
    """date dates datum fecha data dato day dag tag jour dia giorno dt dob birthday datetime time
    timestamp begin start end from to until since von bis debut fin created updated opened closed
    yyyymmdd ymd дата 日期 日付 年月日 날짜 일자"""
)
_MONTHS = vocabulary("month yearmonth yyyymm mois monat mes mese maand period date 年月")
_MEASURES = vocabulary(
    """lat latitude lon long lng longitude elev elevation altitude height depth length width
    weight mass age temp temperature speed distance price cost amount value count rate"""
)


def says_code(name: Hashable) -> bool:
    """Such as "station_id", "Invoice No" or "Code commune", but not "No. of cases"."""
    words = [word for word in words_of(name) if not word.isdigit()]
    if not words or words[0] == "unnamed":
        return bool(words)
    last_is_code = words[-1] in _CODES | _SERIALS and (words[-1] != "index" or len(words) == 1)
    return last_is_code or words[0] in _CODES_IN_FRONT or str(name).endswith(("ID", "Id"))


def says_year(name: Hashable) -> bool:
    return _has(name, _YEARS) and not says_code(name)


def says_part_of_time(name: Hashable) -> bool:
    """A year, month, day or hour, on its own."""
    return says_year(name) or (_has(name, _PARTS_OF_TIME) and not says_code(name))


def says_date(name: Hashable) -> bool:
    joined = "".join(words_of(name))
    ending = joined.endswith(("date", "datum", "日期", "日付", "年月日"))
    return (ending or _has(name, _DATES)) and not says_code(name)


def says_month(name: Hashable) -> bool:
    return _has(name, _MONTHS) and not says_code(name)


def says_measure(name: Hashable) -> bool:
    return _has(name, _MEASURES) and not says_code(name)


def _has(name: Hashable, known: frozenset[str]) -> bool:
    return not known.isdisjoint(words_of(name))
