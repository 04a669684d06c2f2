"""Routes, access, bodies and the console. This is the only package that imports FastAPI."""
