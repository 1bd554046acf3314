"""Other names for countries and states. Case, accents and formal styles need no listing."""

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
