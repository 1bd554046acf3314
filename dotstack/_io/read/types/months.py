"""The names of the months, in the major languages that name them rather than number them."""

from collections.abc import Mapping
from functools import cache

from stacking.data.names import words_of

# Where a language has several forms of a name, or an odd short one, a slash parts them.
_NAMES = {
    "English": "january february march april may june july august september october november "
    "december",
    "Spanish": "enero febrero marzo abril mayo junio julio agosto septiembre/setiembre octubre "
    "noviembre diciembre",
    "French": "janvier février mars avril mai juin juillet août septembre octobre novembre "
    "décembre",
    "German": "januar/jänner februar märz/maerz/mrz april mai juni juli august september oktober "
    "november dezember",
    "Portuguese": "janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro "
    "dezembro",
    "Italian": "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre "
    "novembre dicembre",
    "Dutch": "januari februari maart/mrt april mei juni juli augustus september oktober november "
    "december",
    "Scandinavian": "januari februari mars/marts april maj/mai juni juli augusti september oktober "
    "november december/desember",
    "Finnish": "tammikuuta helmikuuta maaliskuuta huhtikuuta toukokuuta kesäkuuta heinäkuuta "
    "elokuuta syyskuuta lokakuuta marraskuuta joulukuuta",
    "Polish": "styczeń/stycznia luty/lutego marzec/marca kwiecień/kwietnia maja czerwiec/czerwca "
    "lipiec/lipca sierpień/sierpnia wrzesień/września października listopada grudzień/grudnia",
    "Czech": "leden/ledna února březen/března/bře duben/dubna květen/května červen/června/čvn "
    "červenec/července/čvc srpen/srpna září říjen/října listopadu prosinec/prosince",
    "Hungarian": "január február március április május június július augusztus szeptember október "
    "november december",
    "Romanian": "ianuarie februarie martie aprilie mai iunie iulie august septembrie octombrie "
    "noiembrie/nov decembrie",
    "Turkish": "ocak şubat mart nisan may\u0131s/mayis haziran temmuz ağustos eylül ekim "
    "kas\u0131m/kasim aral\u0131k/aralik",
    "Indonesian": "januari februari maret/mac april mei juni juli/julai agustus/agt/ogos september "
    "oktober november desember/disember",
    "Russian": "январь/января февраль/февраля марта апрель/апреля май/мая июнь/июня июль/июля "
    "августа сентябрь/сентября октябрь/октября ноябрь/ноября декабрь/декабря",
    "Ukrainian": "січень/січня лютий/лютого березень/березня квітень/квітня травень/травня "
    "червень/червня липень/липня серпень/серпня вересень/вересня жовтень/жовтня листопада "
    "грудень/грудня",
    "Greek": "ιανουαρίου/ιανουάριος φεβρουαρίου/φεβρουάριος μαρτίου/μάρτιος απριλίου/απρίλιος "
    "μαΐου/μάιος ιουνίου/ιούνιος ιουλίου/ιούλιος αυγούστου/αύγουστος σεπτεμβρίου/σεπτέμβριος "
    "οκτωβρίου/οκτώβριος νοεμβρίου/νοέμβριος δεκεμβρίου/δεκέμβριος",
    "Arabic": "يناير فبراير مارس أبريل مايو يونيو يوليو أغسطس سبتمبر أكتوبر نوفمبر ديسمبر",
    "Hindi": "जनवरी फरवरी मार्च अप्रैल मई जून जुलाई अगस्त सितंबर/सितम्बर अक्टूबर/अक्तूबर "
    "नवंबर/नवम्बर दिसंबर/दिसम्बर",
}
_SHORTEST = 3


def months_for(words: Mapping[str, int]) -> Mapping[str, int]:
    """Names and their numbers, in the one language that knows the most of some counted words.

    Languages are not mixed, since a short name in one can be another month in the next.
    """
    return max(_languages(), key=lambda known: sum(n for word, n in words.items() if word in known))


@cache
def _languages() -> list[dict[str, int]]:
    return [_with_short_forms(names) for names in _NAMES.values()]


def _with_short_forms(names: str) -> dict[str, int]:
    whole = {form: at for at, forms in enumerate(names.split(), 1) for form in words_of(forms)}
    meanings: dict[str, set[int]] = {}
    for name, month in whole.items():
        for length in range(_SHORTEST, len(name)):
            meanings.setdefault(name[:length], set()).add(month)
    return {start: months.pop() for start, months in meanings.items() if len(months) == 1} | whole
