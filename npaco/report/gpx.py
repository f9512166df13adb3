"""A route as a GPX 1.1 track."""

from ..arrays import Floats
from .markup import tag


def gpx_track(name: str, description: str, lonlat: Floats) -> bytes:
    """The content of a GPX file with one track through these WGS 84 points."""
    # A route may carry on past the antimeridian, but GPX may not.
    points = [
        tag("trkpt", lat=f"{lat:.7f}", lon=f"{(lon + 180) % 360 - 180:.7f}")
        for lon, lat in lonlat.tolist()
    ]
    # The description quotes field names, and XML allows no control characters.
    printable = "".join(filter(str.isprintable, description))
    track = tag("trk", tag("name", name), tag("desc", printable), tag("trkseg", *points))
    root = tag(
        "gpx", track, version="1.1", creator="NPACO", xmlns="http://www.topografix.com/GPX/1/1"
    )
    return f'<?xml version="1.0" encoding="utf-8"?>\n{root}'.encode()
