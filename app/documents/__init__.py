"""What is made of a stored job: deployments, sheets, certificates and the report."""
