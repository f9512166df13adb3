"""Random road layers with every option that can change a route, and their fronts by brute force.

To add an option, draw it in `options.py` and say what it means in `brute_force.py`. Neither of
them, nor `scene.py`, imports anything of the plugin.
"""
