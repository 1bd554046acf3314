"""Other names for countries, states and provinces. Case and accents need no listing."""

COUNTRIES = {
    "ARE": "UAE",
    "BES": "Caribbean Netherlands|Bonaire|Bonaire, Sint Eustatius and Saba",
    "BIH": "Bosnia",
    "BRA": "Brasil",
    "BRN": "Brunei Darussalam",
    "CCK": "Cocos (Keeling) Islands",
    "CHN": "People's Republic of China|Mainland China|PRC",
    "CIV": "Ivory Coast|Côte d'Ivoire",
    "COD": "DR Congo|DRC|Congo, Dem. Rep.|Congo (Kinshasa)|Zaire|Congo DR",
    "COG": "Congo, Rep.|Congo (Brazzaville)|Congo Republic",
    "CPV": "Cape Verde",
    "CZE": "Czech Republic",
    "DEU": "Deutschland",
    "ESP": "España",
    "FLK": "Falkland Islands (Malvinas)",
    "FSM": "Micronesia, Fed. Sts.",
    "GBR": "UK|Great Britain|Britain|United Kingdom of Great Britain and Northern Ireland",
    "GRC": "EL|Hellenic Republic",
    "HKG": "Hong Kong SAR|Hong Kong SAR, China|Hong Kong, China|China, Hong Kong SAR",
    "KGZ": "Kyrgyz Republic",
    "KOR": "Korea, Rep.|Republic of Korea|Korea, South|S. Korea",
    "LAO": "Lao PDR|Lao People's Democratic Republic",
    "MAC": "Macau|Macao SAR|Macao SAR, China|China, Macao SAR",
    "MAF": "Saint Martin (French part)",
    "MKD": "Macedonia, FYR|FYROM",
    "MMR": "Burma|Myanmar (Burma)",
    "NLD": "Holland",
    "PRK": "Korea, Dem. People's Rep.|Democratic People's Republic of Korea|Korea, North|DPRK"
    "|Korea, Dem. Rep.|N. Korea",
    "PSE": "West Bank and Gaza|Palestinian Territories|Occupied Palestinian Territory",
    "RUS": "Russian Federation",
    "SHN": "Saint Helena, Ascension and Tristan da Cunha",
    "SVK": "Slovak Republic",
    "SWZ": "Swaziland",
    "SXM": "Sint Maarten (Dutch part)",
    "SYR": "Syrian Arab Republic",
    "TLS": "East Timor",
    "TUR": "Türkiye",
    "TWN": "Taiwan, Province of China|Chinese Taipei|Republic of China",
    "USA": "America",
    "VAT": "Holy See|Vatican City|Holy See (Vatican City State)",
    "VEN": "Venezuela, RB",
    "VGB": "Virgin Islands, British",
    "VIR": "Virgin Islands, U.S.|United States Virgin Islands",
    "XKX": "KOS",
}

UNCODED = {
    "SOM": "Somaliland",
    "CYP": "N. Cyprus",
}
"""Outlines with no ISO code, under the code that ISO 3166 counts them in."""

WITHOUT_TOWNS = {"BVT": (3.36, -54.42), "UMI": (166.63, 19.3)}
DISSOLVED = ("ANT", "SCG")

STATES = {
    "11": ("DC", "Washington DC"),
    "60": ("AS", ""),
    "66": ("GU", ""),
    "69": ("MP", "Northern Mariana Islands"),
    "72": ("PR", ""),
    "78": ("VI", "US Virgin Islands|Virgin Islands"),
}

LANGUAGES = (
    *("en", "ar", "bn", "cs", "da", "de", "el", "es", "fa", "fi", "fr", "he", "hi", "hu", "id"),
    *("it", "ja", "ko", "nb", "nl", "pl", "pt", "pt_PT", "ro", "ru", "sv", "sw", "th", "tr", "uk"),
    *("ur", "vi", "zh", "zh_Hant"),
)
"""Those in which the names of countries are known."""
PROVINCE_LANGUAGES = (
    *("en", "de", "es", "fr", "it", "ja", "ko", "nl", "pl", "pt", "pt_BR", "ru", "uk", "zh_CN"),
)

COUNTRY_OF = {
    "ald": "ALA",
    "cyn": "CYP",
    "kos": "XKX",
    "psx": "PSE",
    "sah": "ESH",
    "sds": "SSD",
    "sol": "SOM",
}
"""Natural Earth's own codes that stand for a country, or a part of one."""

RENAMED = {
    ("CHN", "Inner Mongol"): "Inner Mongolia|Nei Mongol",
    ("CHN", "Xizang"): "Tibet",
    ("IND", "Andaman and Nicobar"): "Andaman and Nicobar Islands",
    ("IND", "Orissa"): "Odisha",
    ("IND", "Uttaranchal"): "Uttarakhand",
    ("ITA", "Aoste"): "Aosta",
    ("RUS", "City of St. Petersburg"): "Saint Petersburg",
    ("RUS", "Moskovsskaya"): "Moscow Oblast",
    ("RUS", "Moskva"): "Moscow",
    ("UKR", "Kiev"): "Kyiv Oblast",
    ("UKR", "Kiev City"): "Kyiv|Kiev",
    ("MEX", "Distrito Federal"): "Ciudad de México|Mexico City|CDMX",
}
"""Provinces whose name in Natural Earth is old or unusual. The first name here is shown."""

ISO_CODES = {
    ("CHN", "Shaanxi"): "CN-SN",
    ("CHN", "Shanxi"): "CN-SX",
    ("CHN", "Tibet"): "CN-XZ",
    ("CHN", "Xinjiang"): "CN-XJ",
    ("KOR", "Incheon"): "KR-28",
    ("POL", "Lesser Poland"): "PL-12",
    ("RUS", "Altay"): "RU-ALT",
    ("RUS", "Gorno-Altay"): "RU-AL",
    ("RUS", "Moscow"): "RU-MOW",
    ("RUS", "Moscow Oblast"): "RU-MOS",
    ("RUS", "Perm'"): "RU-PER",
    ("RUS", "Sakha (Yakutia)"): "RU-SA",
    ("RUS", "Vologda"): "RU-VLG",
    ("TUR", "Agri"): "TR-04",
    ("UKR", "Kyiv"): "UA-30",
    ("UKR", "Kyiv Oblast"): "UA-32",
    ("UKR", "Mykolayiv"): "UA-48",
}
"""Provinces whose names lead to no code, or to the wrong one."""

NOT_NAMES = {
    "RU-MOW": ("Московская область", "Moskovskaya"),
    "UA-32": ("Kiev", "Kyiv"),
    "RU-LEN": ("Saint Petersburg",),
}
"""Names that Natural Earth gives to one province, and that are another's."""

PROVINCES = {
    "BE-BRU": "Brussels|Bruxelles|Brussel",
    "BE-VLG": "Flanders|Vlaanderen",
    "BE-WAL": "Wallonia|Wallonie",
    "ES-CL": "Castile and León",
    "ES-CM": "Castile-La Mancha",
    "ES-NC": "Navarre",
    "ES-CN": "Canary Islands",
    "ES-CT": "Catalonia",
    "ES-IB": "Balearic Islands|Baleares",
    "ES-PV": "Basque Country|Euskadi",
    "ES-VC": "Valencian Community|Comunitat Valenciana|Valencia",
    "FR-PAC": "PACA",
    "FR-20R": "Corsica",
    "FR-75C": "FR-75",
    "FR-BRE": "Brittany",
    "FR-NOR": "Normandy",
    "IN-DL": "NCT of Delhi",
    "IT-21": "Piedmont",
    "IT-23": "Aosta Valley",
    "IT-25": "Lombardy",
    "IT-32": "Trentino-South Tyrol",
    "IT-52": "Tuscany",
    "IT-88": "Sardinia",
    "MX-MEX": "Estado de México|State of Mexico|Edomex",
    "NG-FC": "FCT|Abuja",
}
