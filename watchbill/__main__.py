"""`python -m watchbill`."""

from watchbill.cli import main

main()
