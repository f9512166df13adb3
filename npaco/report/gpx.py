"""A route as a GPX 1.1 track."""

from xml.etree.ElementTree import Element, SubElement, tostring

from ..arrays import Floats


def gpx_track(name: str, description: str, lonlat: Floats) -> bytes:
    """The content of a GPX file with one track through these WGS 84 points."""
    root = Element("gpx", version="1.1", creator="NPACO", xmlns="http://www.topografix.com/GPX/1/1")
    track = SubElement(root, "trk")
    SubElement(track, "name").text = name
    # The description quotes field names, and XML allows no control characters.
    SubElement(track, "desc").text = "".join(filter(str.isprintable, description))
    segment = SubElement(track, "trkseg")
    for lon, lat in lonlat.tolist():
        # A route may carry on past the antimeridian, but GPX may not.
        wrapped_lon = (lon + 180) % 360 - 180
        SubElement(segment, "trkpt", lat=f"{lat:.7f}", lon=f"{wrapped_lon:.7f}")
    return bytes(tostring(root, "utf-8", xml_declaration=True))
