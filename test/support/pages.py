"""Reports as trees, to look at what is drawn where."""

import re
from xml.etree import ElementTree

import numpy as np


def parsed(page):
    body = page[page.find("<body") : page.rfind("<script")] + "</body>" if "<body" in page else page
    return ElementTree.fromstring(body)


def text(element):
    return "".join(element.itertext())


def place(element):
    return tuple(float(element.get(axis) or element.get(f"c{axis}")) for axis in "xy")


def corners(path):
    return np.array(re.findall(r"-?[\d.]+", path.get("d")), dtype=float).reshape(-1, 2)


def labels(picture):
    return {label.text: label for label in picture.iter("text")}


def rows(table):
    return [[text(cell) for cell in row] for row in table.iter("tr")]
