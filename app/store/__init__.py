"""The only package that knows the Redis keys and the stored format."""

FORMAT = 8
"""The version of a job's record, the plan in it, and a site. Every later release opens every earlier version.

A job of an earlier format takes this number when it is superseded or gets a named draw, and may then hold fields of
both sorts. Each earlier format differs from the next as follows:

- 7 has no `attacker_error`, `options.uncertainty`, strengths or unordered payoffs, and its links have no `strength`. A
  site's changes have no `by`, `zones` or `bases`, its days no `loads` or `uses`, and its checkpoint no `invented`. Its
  record has no `by` or `withdrawn`, and its lanes no `entries`.
- 6 has no `tours` games or plans, and no marshal sites. A reading has no `airport_zone`.
- 5 has no sites, and its jobs have no `site`, `site_name` or `lines`. Requests have none of a screening window's
  `planned_capacity`, `teams`, `fixed`, `minutes` and `waiting`.
- 4 has no replacements of named draws, and no `varies`, `unrevised` or `solved_in`. Every job of a chain has its own
  expiry, until the chain is next used. `kept` has `inherited` and `broken_off`, and no `away` or `flown`. Plans have no
  `pool`. Requests have no `headroom.required`, `queue.avoid_closed` or `about.notices`.
- 3 does not compress the request, result, plan, witness, `kept` or named draws, and they count against no quota. `kept`
  has no `broken_off`.
- 2 has no chains, `about` or events. A named draw has no `named:` entry, so its `created_at` is null. The event
  `submitted` is read from the record.
- 1 may lack `witness`, the certificate's attack and prices. It has no `secret`, and gets one at its first assignment.
  Its plans have no `links`, so its draws come from the mix unshuffled.
"""
