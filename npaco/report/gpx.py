"""A route as a GPX 1.1 track."""

from xml.etree.ElementTree import Element, SubElement, tostring

from ..arrays import Floats


def gpx_track(name: str, description: str, lonlat: Floats) -> bytes:
    root = Element("gpx", version="1.1", creator="NPACO", xmlns="http://www.topografix.com/GPX/1/1")
    track = SubElement(root, "trk")
    SubElement(track, "name").text = name
    SubElement(track, "desc").text = "".join(filter(str.isprintable, description))
    segment = SubElement(track, "trkseg")
    for lon, lat in lonlat.tolist():
        SubElement(segment, "trkpt", lat=f"{lat:.7f}", lon=f"{(lon + 180) % 360 - 180:.7f}")
    return bytes(tostring(root, "utf-8", xml_declaration=True))
