"""What columns are called in English, Spanish, Portuguese, French, German and Italian."""

import re
import unicodedata
from typing import Literal, NamedTuple

from gapcore.readers.text import normalise_name

_LON = "x?lon|x?lng|x?long|longitud[eo]?|longitudine|l(?:ae|a)ngengrad|l(?:ae|a)nge"
_LAT = "y?lat|latitud[eo]?|latitudine|breitengrad|breite"
_X = "x|east|easting|este|leste|est|ost|ostwert|rechtswert|rechts|rw|abscisa|abscisse"
_Y = "y|north|northing|norte|nord|nordwert|hochwert|hoch|hw|ordenada|ordonnee"
# What is written against an axis with no space: XCOORD, UTMX, GISX, LATDD.
_GLUED = (
    "(?:coord[a-z]*?|coor|koord[a-z]*?|utm|gis|gps|geo|pos|point|punto|wgs|etrs|lambert|l|gk"
    "|dd|dec|decimal|deg|wert|map|loc)?"
)
_AXES = {
    ("x", True): re.compile(f"{_GLUED}(?:{_LON}){_GLUED}"),
    ("y", True): re.compile(f"{_GLUED}(?:{_LAT}){_GLUED}"),
    ("x", False): re.compile(f"{_GLUED}(?:{_X}){_GLUED}|(?:utm)?e(?:koord)?"),
    ("y", False): re.compile(f"{_GLUED}(?:{_Y}){_GLUED}|(?:utm)?n(?:koord)?"),
}
_POSITION = re.compile(
    "wkt|wkb|geom|shape|geojson|point|punto|ponto|coord|koord|locat|localiz|localis|ubicac"
    "|posi[tcz]|standort|gps|latlo?n|lo?ng?lat|latitudlongitud|latitudelongitude"
)
_CATEGORY = re.compile(
    "tipo|type|typ$|fra[ck]+[ct]?[iaz]|resid[u]|waste|flux|dechet|abfall|rifiut|material"
    "|categor|kategor|status|estado|etat|statut|stato|situac|motivo|activ"
)

_OF = "(?:de|di|of)?"
_BINS = (
    "(?:bins|containers?|contenedores|contentores|conteineres|conteneurs|bacs|colonnes|behalter"
    "|behaelter|cassonetti|contenitori)"
)
_UNIT = "(?:en|in|em)?(?:l|lt|lts|litres|liters?|litros|litri|m3)?"
QUANTITIES = {
    "count": re.compile(
        "count|quantity|qty|units|cantidad|cant|unidades|uds|quantidade|qtde?|quantite|anzahl"
        f"|stuck|stueck|quantita|{_BINS}(?:count|anzahl)|(?:n|no|nr|nb|nbr|num|number|numero"
        f"|nombre|cant|cantidad|quantidade|qtde?|anzahl|total){_OF}{_BINS}"
    ),
    "capacity": re.compile(
        "(?:capacity|capacidade?|capacitat?|capacite|kapazitat|kapazitaet|volum[en]*|vol|size"
        f"|tamano|contenance|fassungsvermogen|volumetria|litrage|litros|litres|liters?){_UNIT}"
    ),
    "space": re.compile("(?:space|espacio|espaco|espace|stellflache|spazio)(?:m2)?"),
    "residents": re.compile(
        "(?:total|tot|n|nb|num)?(?:residents|residentes|residenti|population|pop|poblacion|pob"
        "|populacao|popolazione|habitantes|habitants|inhabitants|abitanti|einwohner|einwohnerzahl"
        "|bevolkerung|personas|persons|people|moradores)(?:total|tot|totale)?(?:(?:19|20)?[0-9]{2})?"
    ),
}
NAMES = (
    *("name", "street", "address", "street name", "nombre", "calle", "direccion", "nom_calle"),
    *("direccion completa", "nome", "rua", "morada", "endereco", "nom", "rue", "adresse"),
    *("strasse", "standort", "via", "indirizzo"),
)


class Axis(NamedTuple):
    axis: Literal["x", "y"]
    geographic: bool  # named as longitude or latitude, which leaves no doubt about the order
    rest: tuple[str, ...]  # the other words, which the column of the other axis shares


def words(title: str) -> list[str]:
    text = unicodedata.normalize("NFKD", title[:200]).encode("ascii", "ignore").decode()
    return re.findall("[a-z]+|[0-9]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", text).lower())


def axis_of(title: str) -> Axis | None:
    # Capitals may part words (posX), or mean nothing (LatiTude).
    for parts in (words(title), words(title.lower())):
        for (axis, geographic), pattern in _AXES.items():
            if any(map(pattern.fullmatch, parts)):
                rest = (w for w in parts if not any(p.fullmatch(w) for p in _AXES.values()))
                return Axis("x" if axis == "x" else "y", geographic, tuple(rest))
    return None


def is_position(title: str) -> bool:
    return bool(_POSITION.search(normalise_name(title)))


def is_category(title: str) -> bool:
    return bool(_CATEGORY.search(normalise_name(title)))


def is_known(title: str) -> bool:
    """Whether a cell reads like a column name, rather than like a title or an address."""
    name = normalise_name(title)
    if name in ("id", "wkt", "geometry", "geom", "thegeom") or name in map(normalise_name, NAMES):
        return True
    axis = axis_of(title)
    if axis and (len(name) == 1 or not {"e", "n", "y", "est", "norte"} & set(words(title))):
        return axis.geographic or len(axis.rest) <= 2
    return any(pattern.fullmatch(name) for pattern in QUANTITIES.values())
