"""The cheapest force that meets required coverage. Solvers maximise minus the cost."""
