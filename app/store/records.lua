-- The keys, and a job's place in the lists. The Lua files run as one script, this one first.
-- Times are the store's own, in microseconds, so that hosts need not agree on the time.
--
--   job:ID                 hash: the record, with the request, result, plan, witness, secret and events
--   owner:OWNER:STATUS     sorted sets of ids by creation, one for each status and one for `all`
--   key:OWNER:DIGEST       the job that an idempotency key made
--   queued, untried        ids by creation; `untried` are the queued jobs that have never run
--   running                ids by the end of their lease
--   expiring               OWNER:STATUS:ID by expiry
--   metrics                hash of counters
--   sizes, usage           see usage.lua
--   leftovers              see leftovers.lua
--
-- A full store refuses a script only at its first write, and never refuses a removal. So whatever must work in a full
-- store begins with a removal.

local PREFIX = 'watchbill:'
local clock = redis.call('TIME')
local now = clock[1] * 1000000 + clock[2]

local operations = {}

local function job(id) return PREFIX .. 'job:' .. id end
local function index(owner, status) return PREFIX .. 'owner:' .. owner .. ':' .. status end
local function field(id, name) return redis.call('HGET', job(id), name) end
local function expiry_entry(id) return field(id, 'owner') .. ':' .. field(id, 'status') .. ':' .. id end

-- A user may have no right to the channel. Nothing is undone when a script fails, so this must not fail it.
local function announce(id) redis.pcall('PUBLISH', PREFIX .. 'finished', id) end

local function unlist(id, owner, status)
  redis.call('ZREM', index(owner, status), id)
  for _, set in ipairs({'queued', 'untried', 'running'}) do redis.call('ZREM', PREFIX .. set, id) end
end

local function move(id, status)
  local owner, created = field(id, 'owner'), field(id, 'created')
  unlist(id, owner, field(id, 'status'))
  redis.call('HSET', job(id), 'status', status)
  redis.call('HDEL', job(id), 'token', 'trial')
  redis.call('ZADD', index(owner, status), created, id)
  if status == 'queued' then
    redis.call('HDEL', job(id), 'progress')
    redis.call('ZADD', PREFIX .. 'queued', created, id)
  end
end

local function list_for_purge(id, expires)
  redis.call('HSET', job(id), 'expires', expires)
  redis.call('ZADD', PREFIX .. 'expiring', expires, expiry_entry(id))
end

-- The record and its idempotency key expire together.
local function expire(id, expires)
  list_for_purge(id, expires)
  for _, key in ipairs({job(id), field(id, 'key') or nil}) do
    redis.call('PEXPIREAT', key, string.format('%d', expires / 1000))
  end
end

local function stop_expiry(id)
  redis.call('ZREM', PREFIX .. 'expiring', expiry_entry(id))
  for _, key in ipairs({job(id), field(id, 'key') or nil}) do redis.call('PERSIST', key) end
end

local function erase(id)
  local owner = field(id, 'owner')
  unlist(id, owner, field(id, 'status'))
  redis.call('ZREM', index(owner, 'all'), id)
  redis.call('ZREM', PREFIX .. 'expiring', expiry_entry(id))
  redis.call('DEL', job(id), field(id, 'key') or job(id))
  announce(id)
end
