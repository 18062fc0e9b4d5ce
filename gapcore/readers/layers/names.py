"""What columns are called in English, Spanish, Portuguese, French, German, Italian and Dutch."""

import re
from typing import Literal, NamedTuple

from gapcore.readers.text import normalise_name, words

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
    "tipo|tipus|type|typ$|kind|soort|art$|druh|rodzaj|classe?$|material|categor|kategor|folder|layer"
    "|model|descri|omschrijving|bezeichnung|contenido"
)
_FRACTION = re.compile(
    "fra[ck]+[ct]?[iaz]|fraz|fracao|residu|waste|stream|flux|dechet|abfall|mullart|rifiut|afval|odpad"
    "|lixo|basura|recycl|recicl"
)

_OF = "(?:de|di|of|van|der)?"
_BINS = (
    "(?:bins|containers|contenedores|contenidors|contentores|conteineres|conteneurs|bacs|colonnes"
    "|bornes|behalter|behaelter|tonnen|cassonetti|contenitori|bakken|recipientes|cubos|nadob)"
)
_BIN = f"(?:{_BINS}|bin|container|contenedor|contenidor|contentor|conteneur|bac|cassonetto|cont)"
_HOW_MANY = (
    "(?:count|quantity|qty|units|pcs|howmany|pieces|cantidad|cant|unidades|unid|uds|quantitat|unitats"
    "|quantidade|qtde?|quantite|qte|anzahl|anz|stuck|stueck|stk|stuckzahl|quantita|qta|pezzi|aantal"
    "|stuks|pocet|liczba|ilosc|antal)"
)
_NUMBER_OF = "(?:n|no|nr|nb|nbr|nbre|nro|num|number|numero|nombre|total|tot)"
_SIZE = (
    "capaci[tdz]|kapa[zcs]it|volum|contenance|fassungsverm|litrage|inhoud|capienza|objem|pojemnosc"
    "|volym|tilavuus"
)
_UNIT = "(?:en|in|em)?(?:l|lt|lts|litres|liters?|litros|litri|m3)?"
# Names that leave no doubt about what their column holds.
QUANTITIES = {
    "count": re.compile(
        f"(?:total)?{_HOW_MANY}(?:total)?|{_BINS}(?:total)?|container|{_BIN}{_HOW_MANY}"
        f"|{_HOW_MANY}{_OF}{_BIN}|{_NUMBER_OF}{_OF}(?:{_BINS}|{_HOW_MANY})"
        f"|(?:n|nb|num|total){_OF}container"
    ),
    "capacity": re.compile(
        f"{_BIN}?(?:(?:{_SIZE})[a-z]{{0,4}}|vol|size|tamano|tamanho|taille|grosse|groesse|grootte"
        f"|litros|litres|liters?|litri|m3){_OF}{_BIN}?{_UNIT}"
    ),
    "space": re.compile("(?:space|espacio|espaco|espace|stellflache|spazio|ruimte)(?:m2)?"),
    "residents": re.compile(
        "(?:total|tot|n|nb|num|aantal)?(?:residents|residentes|residenti|population|pop|poblacion"
        "|pob|populacao|popolazione|habitantes|habitants|inhabitants|abitanti|einwohner|inwoners"
        "|einwohnerzahl|bevolkerung|personas|persons|people|moradores)(?:total|tot|totale)?"
        "(?:(?:19|20)?[0-9]{2})?"
    ),
}
# These are matched against single words of a name.
_LITRES = re.compile("l|lts?|ltrs?|lit(?:er|re|ro|ri)s?")
_SIZE_WORD = re.compile(f".*(?:{_SIZE}).*|vol|size|tamano|tamanho|taille|grosse|cbm|mc")
_COUNT_WORD = re.compile(f"{_HOW_MANY}|{_BINS}|amount|menge|.*anzahl|aantal.*")
_NOT_ONE_SIZE = re.compile(
    "total[a-z]*|tot|totaal|gesamt.*|sum|kg|t|tons?|weight|peso|poids|gewicht|fill.*|llenado|pct"
    "|percent.*|level|nivel|collected|recogido|year.*|annual|anual|truck|camion|vehicle"
)
_ID = re.compile(
    "[gf]?id|objectid|globalid|uu?id|ident.*|code?|codigo|codi|codice|kod|ref|referen.*|matricula"
    "|serial|serie|seriennummer|rfid|tag|etiqueta|inventar.*|kenn.*|.*nummer|number|numero|num|nro?"
    f"|no|{_BIN}(?:id|nr|code)|(?:id|cod){_BIN}"
)
_ROUND = re.compile(".*circuit.*|route.*|ruta|rota|round|tour|tournee|giro|recorrido|itinerar.*")
_PLACE = re.compile(
    "street|calle.*|carrer|rua|rue|.*strasse|straat.*|.*via|road|address|adres.*|direccion|morada"
    "|indirizzo|.*portal|puerta|door|house|hausnummer|huisnummer|post.*|zip|plz|cp|insee|barrio?"
    "|bairro|quartier.*|buurt.*|wijk.*|.*bezirk|kreis|dist.*|ward|zon[ae]|sector|secteur|seccion"
    "|lote?|comuna|commune|municip.*|city|ciudad|freguesia|area|region|provinc.*|arrondissement"
)
_TIME = re.compile(
    "year|an[iy]?o|annee|jahr|jaar|month|mes|days?|dias?|week.*|seman.*|fre[cqk]u.*|turno|shift"
    "|date|fecha|datum|version|floor|z"
)
_STATUS = re.compile(
    ".*status|state|estado|estat|etat|statut|stato|situa[cz].*|.*zustand|stav|.*a[ck]t?ti[vf][aeo]?"
)
_ACTIVE = re.compile(
    "(?:is)?a[ck]?tt?i[vf][aeo]?|actief|enabled|operati(?:onal|v[aeo])|service|servicio|vigente"
    "|betrieb|gebruik|inuse|inservice"
)
_BESIDE_STATUS = re.compile(
    f"{_BIN}|is|es|esta|ist|in|en|em|of|de|di|on|at|flag|ind|yn|y|n|s|si|not?|use|uso|dado|date"
    "|fecha|data|datum|f"
)
_WITHDRAWN = re.compile(
    "(?:is)?ina[ck]?tt?i[vf][aeo]?|inactief|removed|removal|withdrawn|retired|deleted|disabled|baja"
    "|baixa|retirad[ao]|eliminado|supprime|suppression|rimosso|dismesso|entfernt|verwijder.*|motivo"
    "|decommissioned|out|fuera|hors|ausser|buiten"
)
NAMES = (
    *("name", "street", "address", "street name", "nombre", "calle", "direccion", "nom_calle"),
    *("direccion completa", "nome", "rua", "morada", "endereco", "nom", "rue", "adresse"),
    *("strasse", "standort", "via", "indirizzo", "naam", "straat", "adres", "addr:street"),
)
DOORS = (
    *("housenumber", "addr:housenumber", "house no", "door", "door number", "num_puerta", "puerta"),
    *(
        "nro_puerta",
        "numportal",
        "portal",
        "numero policia",
        "numero de porta",
        "hausnummer",
        "hnr",
    ),
    *("huisnummer", "civico", "numero civico", "number", "numero", "nro", "num"),
)


class Axis(NamedTuple):
    axis: Literal["x", "y"]
    geographic: bool  # named as longitude or latitude, which leaves no doubt about the order
    rest: tuple[str, ...]  # the other words, which the column of the other axis shares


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
    return bool(_CATEGORY.search(normalise_name(title))) or is_fraction(title)


def is_fraction(title: str) -> bool:
    return bool(_FRACTION.search(normalise_name(title)))


def is_status(title: str) -> bool:
    return _has(_STATUS, title) or yes_means_in_service(title) is not None


def yes_means_in_service(title: str) -> bool | None:
    """True for a name such as `is_active`, False for `removed`, and None for any other."""
    known = (_WITHDRAWN, _ACTIVE, _STATUS, _BESIDE_STATUS)
    if not all(any(pattern.fullmatch(word) for pattern in known) for word in words(title)):
        return None  # such as self_service, or planta_baja
    if _has(_WITHDRAWN, title) or (_has(_ACTIVE, title) and words(title)[0] in ("not", "no")):
        return False
    return True if _has(_ACTIVE, title) else None


def is_quantity(kind: str, title: str) -> bool:
    return bool(QUANTITIES[kind].fullmatch(normalise_name(title)))


def size_unit(title: str) -> Literal["litres", "m3"] | None:
    if re.search(r"\b(m 3|cbm|mc|cubi[a-z]*)\b", " ".join(words(title))):
        return "m3"
    return (
        "litres" if _has(_LITRES, title) or re.search(r"\bdm 3", " ".join(words(title))) else None
    )


def mentions_size(title: str) -> bool:
    return _has(_SIZE_WORD, title) or (size_unit(title) is not None and not axis_of(title))


def states_size(title: str) -> bool:
    """Whether a name says capacity or a unit, and not merely size, which an icon has too."""
    return bool(re.search(_SIZE, normalise_name(title))) or size_unit(title) is not None


def mentions_total_or_weight(title: str) -> bool:
    return _has(_NOT_ONE_SIZE, title) or "%" in title


def mentions_count(title: str) -> bool:
    return _has(_COUNT_WORD, title)


def is_counting_word(word: str) -> bool:
    return bool(re.fullmatch(f"{_HOW_MANY}|{_NUMBER_OF}|has|cont", word))


def is_identifier(title: str) -> bool:
    return _has(_ID, title) and not is_place_or_time(title)


def is_round(title: str) -> bool:
    return _has(_ROUND, title)


def is_place_or_time(title: str) -> bool:
    return _has(_PLACE, title) or _has(_TIME, title)


def _has(pattern: re.Pattern[str], title: str) -> bool:
    return any(map(pattern.fullmatch, {*words(title), *words(title.lower())}))


def is_known(title: str) -> bool:
    """Whether a cell reads like a column name, rather than like a title or an address."""
    name = normalise_name(title)
    if name in ("id", "wkt", "geometry", "geom", "thegeom") or name in map(normalise_name, NAMES):
        return True
    axis = axis_of(title)
    if axis and (len(name) == 1 or not {"e", "n", "y", "est", "norte"} & set(words(title))):
        return axis.geographic or len(axis.rest) <= 2
    return any(pattern.fullmatch(name) for pattern in QUANTITIES.values())
