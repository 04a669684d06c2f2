-- Deleted data stays in the append-only file until that is rewritten. The need for a rewrite is stored, so no crash
-- makes the service forget it.
--
--   leftovers    sorted set: `erased` and `expired` by when that first happened, and the token of a rewrite that has
--                taken them over, by when it began

local function leave_behind(how, since) redis.call('ZADD', PREFIX .. 'leftovers', 'LT', since, how) end

-- If a rewrite is due, its token takes the place of all that is listed. Returns `expired` if only expiries are,
-- and else `erased`.
function operations.begin_rewrite(token, after_expiry, after_rewrite)
  local listed = redis.call('ZRANGE', PREFIX .. 'leftovers', 0, -1, 'WITHSCORES')
  for at = 1, #listed, 2 do
    local delay = ({erased = 0, expired = after_expiry})[listed[at]] or after_rewrite
    if listed[at + 1] + delay * 1000000 <= now then
      redis.call('DEL', PREFIX .. 'leftovers')
      leave_behind(token, now)
      return #listed == 2 and listed[1] == 'expired' and 'expired' or 'erased'
    end
  end
  return false
end

function operations.end_rewrite(token)
  redis.call('ZREM', PREFIX .. 'leftovers', token)
end
