"""The access rules that depend on the country."""

# The defaults of the OSM wiki's "Access restrictions" page, as the Valhalla router lists them.
_WALKING_ON_CYCLEWAYS = {
    *("AX", "BE", "BY", "CH", "DK", "FI", "GB", "GR", "HU", "IS"),
    *("NL", "NO", "OM", "PH", "PL", "SE", "TH", "TR", "US"),
}


def walks_on_cycleways(lon: float, lat: float) -> bool:
    """Whether people may walk on a cycleway that has no `foot` tag, at this position."""
    # An extract rarely names its country, but every time zone lies in one.
    import tzfpy
    from babel.core import get_global

    return get_global("zone_territories").get(tzfpy.get_tz(lon, lat)) in _WALKING_ON_CYCLEWAYS
