"""Labels of rows that add up other rows, such as "Total", "World" and "Euro area"."""

import re

from stacking.data.names import words_of

_ALL = re.compile(
    r"(grand )?totals?( .{1,20})?|.{1,20} total|all( (ages?|sexes|persons|races|types|causes))?"
    r"|both( sexes)?|overall|totale|totaal|totalt|ensemble|gesamt|insgesamt|zusammen|ogołem|celkem"
    r"|всего|итого|合计|合計|総数|总计|計|전체"
)
_OF_PLACES = re.compile(
    r"world\b.*|global|monde|welt|mundo|national|nationwide|statewide|international|owid .*"
    r"|(eu|ea|eea|efta|oecd|g) ?(\d\d?( \d{4})?)?|euro(pean union| area| ?zone)\b.*|oecd\b.*"
    r"|((north|south|east|west)(ern)? ?|central |middle |latin |sub saharan |and )*"
    r"(africa|americas?|asia|europe|oceania|caribbean)\b.*|middle east\b.*|arab world"
    r"|.*\b(income|small states|demographic dividend|developed (countries|regions)|countries)\b.*"
    r"|(ida|ibrd)\b.*|fragile and conflict.*|not classified|(northeast|midwest|south|west) region"
    r"|new england|(middle|south) atlantic|(east|west) (north|south) central|non oecd\b.*"
)
_WORLD_BANK = """
    AFE AFW ARB CEB CSS EAP EAR EAS ECA ECS EMU EUU FCS HIC HPC IBD IBT IDA IDB IDX INX LAC LCN
    LDC LIC LMC LMY LTE MEA MIC MNA NAC OED OSS PRE PSS PST SAS SSA SSF SST TEA TEC TLA TMN TSA
    TSS UMC WLD
"""
_GROUP_CODES = frozenset(_WORLD_BANK.split())


def is_total(label: object) -> bool:
    return bool(_ALL.fullmatch(_plain(label)))


def is_group_of_places(label: object) -> bool:
    """For a label that is no region's name: this does not tell South Africa from South Asia."""
    return is_total(label) or label in _GROUP_CODES or bool(_OF_PLACES.fullmatch(_plain(label)))


def _plain(label: object) -> str:
    return " ".join(words_of(str(label)[:100].lower()))
