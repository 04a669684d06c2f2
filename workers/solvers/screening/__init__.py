"""Threat screening games (Brown 2016; Sinha 2018)."""
