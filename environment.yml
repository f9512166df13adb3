# QGIS from conda-forge, for systems without apt. See docs/installing.md.
name: npaco
channels:
  - conda-forge
  - nodefaults
dependencies:
  - qgis=3.44
  - git
  - pip
  - pyproj
  - scipy
  - shapely
