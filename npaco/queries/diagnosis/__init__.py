"""What is wrong with a network, and why two points have no route."""
