"""A marshal service as a site.

A day's roster is drawn from a `tours` game (`games`, `adoption`). Until the day is *issued*, by being read or by
beginning, any change to its facts has it solved again. After that it is only repaired (`repair`), in the same step as
the change, so that the fewest marshals are moved and no sheet is ever stale.

A *duty* is one marshal's tour. It *has begun* once its first leg has left, and a marshal whose duty ends away from his
base is *stranded*. Where two issued days conflict, the earlier one wins.
"""
