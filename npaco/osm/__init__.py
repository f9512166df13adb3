"""From an OpenStreetMap file to a road layer that carries its own rules.

`importing.import_roads` runs these steps:

1. `files` picks a reader, `pbf` or `xml_file`, and that yields `items`.
2. `gathering` keeps the ways that a mode may use. `access`, `traits` and `stress` read their tags,
   by the tables in `profiles`.
3. `turn_restrictions` turns relations into rules.
4. `cutting` cuts the ways at junctions, and wherever a rule applies.
5. `layer` makes the fields, in the format of `stored`.

`imported_layer` reads the rules back when such a layer is routed on.
"""
