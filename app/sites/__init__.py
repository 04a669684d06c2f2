"""Sites: places that run every day. This package has their rules, and does no I/O.

A `Site` holds its facts and plans as pages, which the store reads and writes in one transaction. `running` says what
every kind of site does, and `screening` and `marshals` are the kinds. The other modules are what those share.
"""
