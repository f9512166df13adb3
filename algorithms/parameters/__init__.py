"""Declares and checks the algorithms' parameters, and reads them into frozen records."""
