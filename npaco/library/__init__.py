"""What scripts and notebooks hold, turned into what the queries take, and back."""
