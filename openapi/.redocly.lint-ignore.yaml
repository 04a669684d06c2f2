openapi.json:
  # The health checks take no key and no input, so they have no 4xx answer.
  operation-4xx-response:
    - "#/paths/~1healthz/get/responses"
    - "#/paths/~1readyz/get/responses"
