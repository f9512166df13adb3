"""Parameters are declared, checked and read here; out come frozen records."""
