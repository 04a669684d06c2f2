"""Builds deployments, sheets, certificates and reports from a stored job."""
