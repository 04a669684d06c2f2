-- Every change of a job's state, each one atomic. ARGV[1] names the operation. Times are the store's own,
-- in microseconds, so that hosts need not agree on the time.
--
--   job:ID                 hash: the record, with the request, result, plan, witness, secret and named deployments
--   owner:OWNER:STATUS     sorted sets of ids by creation, one for each status and one for `all`
--   key:OWNER:DIGEST       the job that an idempotency key made
--   queued, untried        ids by creation; `untried` are the queued jobs that have never run
--   running                ids by the end of their lease
--   expiring               OWNER:STATUS:ID by expiry
--   metrics                hash of counters

local PREFIX = 'watchbill:'
local STRIKES = 3
local clock = redis.call('TIME')
local now = clock[1] * 1000000 + clock[2]
local operations = {}

local function job(id) return PREFIX .. 'job:' .. id end
local function index(owner, status) return PREFIX .. 'owner:' .. owner .. ':' .. status end
local function field(id, name) return redis.call('HGET', job(id), name) end
local function holds(id, token) return field(id, 'status') == 'running' and field(id, 'token') == token end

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

local function close(id, status, retention, outcome, ...)
  local expires = now + retention * 1000000
  move(id, status)
  redis.call('HSET', job(id), 'finished', now, 'expires', expires, ...)
  for _, key in ipairs({job(id), field(id, 'key') or nil}) do
    redis.call('PEXPIREAT', key, string.format('%d', expires / 1000))
  end
  redis.call('ZADD', PREFIX .. 'expiring', expires, field(id, 'owner') .. ':' .. status .. ':' .. id)
  redis.call('HINCRBY', PREFIX .. 'metrics', 'finished:' .. field(id, 'kind') .. ':' .. status .. ':' .. outcome, 1)
  redis.call('PUBLISH', PREFIX .. 'finished', id)
end

function operations.admit(owner, key, digest, most)
  local earlier = key ~= '' and redis.call('GET', key)
  if earlier and field(earlier, 'digest') then
    return {field(earlier, 'digest') == digest and 'repeated' or 'conflict', earlier}
  end
  return {redis.call('ZCARD', index(owner, 'queued')) < tonumber(most) and 'new' or 'overloaded', ''}
end

function operations.create(owner, key, digest, most, id, ...)
  local verdict = operations.admit(owner, key, digest, most)
  if verdict[1] ~= 'new' then return verdict end
  redis.call('HSET', job(id), 'owner', owner, 'status', 'queued', 'created', now, 'digest', digest, ...)
  for _, set in ipairs({index(owner, 'all'), index(owner, 'queued'), PREFIX .. 'queued', PREFIX .. 'untried'}) do
    redis.call('ZADD', set, now, id)
  end
  if key ~= '' then
    redis.call('SET', key, id)
    redis.call('HSET', job(id), 'key', key)
  end
  return {'new', id}
end

function operations.claim(id, token, lease, trial)
  if field(id, 'status') ~= 'queued' then return false end
  move(id, 'running')
  redis.call('HSET', job(id), 'token', token, 'started', now, 'trial', trial)
  redis.call('ZADD', PREFIX .. 'running', now + lease * 1000000, id)
  return field(id, 'request')
end

function operations.renew(id, token, lease, progress)
  if not holds(id, token) then return 'lost' end
  -- A full store refuses a script only at its first write, and never refuses a removal.
  redis.call('ZREM', PREFIX .. 'running', id)
  redis.call('ZADD', PREFIX .. 'running', now + lease * 1000000, id)
  redis.call('HSET', job(id), 'progress', progress)
  return field(id, 'cancel') and 'cancel' or 'held'
end

function operations.finish(id, token, status, retention, outcome, counts, ...)
  if not holds(id, token) then return 0 end
  close(id, status, retention, outcome, ...)
  for name, amount in pairs(cjson.decode(counts)) do redis.call('HINCRBYFLOAT', PREFIX .. 'metrics', name, amount) end
  return 1
end

-- An attempt ended with no outcome. An empty token stands for whichever attempt has let its lease run out.
function operations.release(id, token, strike, retention, failed, cancelled)
  local lease = redis.call('ZSCORE', PREFIX .. 'running', id)
  if not (holds(id, token) or (token == '' and lease and tonumber(lease) < now)) then return false end
  move(id, 'queued')
  if field(id, 'cancel') then
    close(id, 'cancelled', retention, 'no_strategy', 'error', cancelled)
  elseif redis.call('HINCRBY', job(id), 'strikes', strike) >= STRIKES then
    close(id, 'failed', retention, 'solver_failed', 'error', failed)
  end
  return field(id, 'status')
end

function operations.cancel(id, retention, cancelled)
  local status = field(id, 'status')
  if status == 'queued' then
    close(id, 'cancelled', retention, 'no_strategy', 'error', cancelled)
  elseif status == 'running' then
    redis.call('HDEL', job(id), 'cancel')
    redis.call('HSET', job(id), 'cancel', 1)
  end
  return status
end

function operations.erase(id)
  local owner, status = field(id, 'owner'), field(id, 'status')
  if not owner then return end
  unlist(id, owner, status)
  redis.call('ZREM', index(owner, 'all'), id)
  redis.call('ZREM', PREFIX .. 'expiring', owner .. ':' .. status .. ':' .. id)
  redis.call('DEL', job(id), field(id, 'key') or job(id))
  redis.call('PUBLISH', PREFIX .. 'finished', id)
end

-- Records expire by themselves; this takes them off the lists.
function operations.purge()
  local due = redis.call('ZRANGEBYSCORE', PREFIX .. 'expiring', 0, now, 'LIMIT', 0, 5000)
  for _, entry in ipairs(due) do
    local owner, status, id = string.match(entry, '(.-):(.-):(.*)')
    redis.call('ZREM', index(owner, status), id)
    redis.call('ZREM', index(owner, 'all'), id)
    redis.call('ZREM', PREFIX .. 'expiring', entry)
  end
end

function operations.keep(id, name, deployment, most)
  if not field(id, 'finished') then return {'gone', ''} end
  local earlier = field(id, 'draw:' .. name)
  if earlier then return {'known', earlier} end
  if tonumber(field(id, 'draws') or 0) >= tonumber(most) then return {'full', ''} end
  redis.call('HSET', job(id), 'draw:' .. name, deployment)
  redis.call('HINCRBY', job(id), 'draws', 1)
  return {'new', deployment}
end

function operations.give_secret(id, secret)
  if not field(id, 'finished') then return false end
  redis.call('HSETNX', job(id), 'secret', secret)
  return field(id, 'secret')
end

function operations.overdue()
  return redis.call('ZRANGEBYSCORE', PREFIX .. 'running', 0, now)
end

-- A job that has never run, if two or more workers are all held by jobs older than `patience`. The smallest
-- and the newest are the likeliest to be short, and take turns as the count of such jobs falls.
function operations.stuck(patience)
  local long = 0
  for _, id in ipairs(redis.call('ZRANGE', PREFIX .. 'running', 0, -1)) do
    if field(id, 'trial') == '1' or now - (field(id, 'started') or 0) < patience * 1000000 then return false end
    long = long + 1
  end
  if long < 2 then return false end
  local untried = redis.call('ZRANGE', PREFIX .. 'untried', 0, -1)
  local chosen, least = untried[#untried], math.huge
  for _, id in ipairs(#untried % 2 == 0 and untried or {}) do
    local size = redis.call('HSTRLEN', job(id), 'request')
    if size <= least then chosen, least = id, size end
  end
  return chosen or false
end

return operations[ARGV[1]](unpack(ARGV, 2))
