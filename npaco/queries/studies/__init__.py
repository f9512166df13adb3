"""Many trips on one network, and what they add up to."""
