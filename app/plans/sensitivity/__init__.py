"""What a fixed plan is worth when the inputs of its game are off. Nothing here solves or draws."""
