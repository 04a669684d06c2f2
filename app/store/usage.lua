-- The bytes that each owner has stored. Redis expires records silently, so their sizes are kept elsewhere.
--
--   sizes    hash of bytes by job id. What formats 1 to 3 stored is not counted
--   usage    hash of bytes by owner: the sum of their jobs' sizes

local BYTES_A_PART = 40 -- About what the store itself spends on a field's name or value.
local BYTES_A_JOB = 1500 -- And on a job's small fields and its places in the lists.

local function size_of(...)
  local bytes = 0
  for _, part in ipairs({...}) do bytes = bytes + #part + BYTES_A_PART end
  return bytes
end

-- An empty or missing `quota` is no limit.
local function fits(owner, bytes, quota)
  return (redis.call('HGET', PREFIX .. 'usage', owner) or 0) + bytes <= (tonumber(quota or '') or math.huge)
end

local function charge(id, bytes)
  redis.call('HINCRBY', PREFIX .. 'sizes', id, bytes)
  redis.call('HINCRBY', PREFIX .. 'usage', field(id, 'owner'), bytes)
end

local function refund(id, owner)
  local bytes = redis.call('HGET', PREFIX .. 'sizes', id)
  if not bytes then return end
  redis.call('HDEL', PREFIX .. 'sizes', id)
  if redis.call('HINCRBY', PREFIX .. 'usage', owner, '-' .. bytes) <= 0 then
    redis.call('HDEL', PREFIX .. 'usage', owner)
  end
end
