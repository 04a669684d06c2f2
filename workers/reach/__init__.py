"""Decides, for `/v1/evaluate`, whether some mix of legal deployments gives a strategy. It runs in the API's helpers."""
