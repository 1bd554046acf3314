"""Taking API keys out of an address.

Nothing marks a key as one, so every value in a query is taken for a key unless its name is known
to be harmless.
"""

import re

HARMLESS = frozenset(
    {"x", "y", "z", "zoom", "tilematrix", "tilerow", "tilecol", "max_zoom"}
    | {"service", "request", "version", "api-version", "apiversion", "tilematrixset"}
    | {"layer", "layers", "style", "styles", "variant", "tilesetid", "type", "time", "timestamp"}
    | {"format", "ext", "size", "scale", "ppi", "lang", "language", "lg"}
)
"""Names of query parameters and of a provider's fields, in lower case."""

_LOGIN = re.compile(r"^[^/?#]*@|^[^/?#:\[]{2,}:(?!\d*[/?#])[^{]*@")
"""The second form is a password with a slash or the like in it, which nobody escaped."""
_TILE_FIELDS = re.compile(r"(\{(z|x|-?y)\}[,/:]?)+")
_RANDOM_WORD = re.compile(r"(?<=/)(?=[\w-]*\d)(?=[\w-]*[A-Za-z])[\w-]{24,}(?=/)")


def without_keys(url: str) -> str:
    """The address with a `{field}` in the place of anything that may be secret."""
    scheme, mark, rest = url.partition("://") if "://" in url.partition("?")[0] else ("", "", url)
    place, _, query = _LOGIN.sub("{user}:{password}@", rest).partition("?")
    place = _RANDOM_WORD.sub("{key}", place.partition("#")[0])
    query = "&".join(map(_parameter, filter(None, query.partition("#")[0].split("&"))))
    return f"{scheme}{mark}{place}?{query}" if query else f"{scheme}{mark}{place}"


def blanks_in(url: str) -> list[str]:
    """The fields that are still to be filled in, other than a tile's own."""
    return re.findall(r"\{(?!(?:z|x|-?y)\})[^{}]*\}", url)


def _parameter(pair: str) -> str:
    name, _, value = pair.partition("=")
    if not value.strip("=") or not re.fullmatch(r"[\w.-]+", name):
        return "{key}"
    harmless = name.lower() in HARMLESS and ";" not in value
    return pair if harmless or _TILE_FIELDS.fullmatch(value) else f"{name}={{{name}}}"
