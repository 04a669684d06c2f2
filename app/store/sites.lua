-- Sites. Their rules are in Python, which reads a site's pages and commits new ones if its revision is still the same.
-- A site's id is OWNER:DIGEST of its name, and its times are in milliseconds.
--
--   site:ID           hash: `format`, `revision`, `bytes`, and the pages that `app.sites.site` lists
--   site:ID:record    sorted set of events as JSON. A score is unique: a thousand times the event's time, or just over
--   site:ID:tally     see tallies.lua, as for site:ID:seen and site:ID:entries
--   sites:OWNER       ids by creation
--   sites             hash of each site's status as JSON, by id
--   due               ids by when they must next be tended
--   clock             milliseconds that are added to the sites' time. Only tests and benchmarks set it

local function site(id) return PREFIX .. 'site:' .. id end
local function record(id) return site(id) .. ':record' end
local function owner_of(id) return string.match(id, '^[^:]*') end
local function site_time() return math.floor(now / 1000) + (redis.call('GET', PREFIX .. 'clock') or 0) end

local function site_is_due(id)
  redis.call('ZADD', PREFIX .. 'due', 'XX', 0, id)
  announce(id)
  announce('due')
end

local function charge_site(id, bytes)
  bytes = math.max(bytes, -(redis.call('HGET', site(id), 'bytes') or 0))
  redis.call('HINCRBY', site(id), 'bytes', string.format('%d', bytes))
  if redis.call('HINCRBY', PREFIX .. 'usage', owner_of(id), string.format('%d', bytes)) <= 0 then
    redis.call('HDEL', PREFIX .. 'usage', owner_of(id))
  end
end

local function append(id, at, event)
  local score = math.max(at * 1000, (redis.call('ZRANGE', record(id), -1, -1, 'WITHSCORES')[2] or 0) + 1)
  redis.call('ZADD', record(id), score, event)
  return score
end

local function drop_job(id)
  local owner = field(id, 'owner')
  if not owner then return end
  erase(id)
  refund(id, owner)
end

function operations.site_peek(id)
  local found = redis.call('HMGET', site(id), 'revision', 'format')
  return {site_time(), found[1], found[2]}
end

-- `terms` is JSON. The names and contents of pages follow it in ARGV, since they may be too many for a function.
function operations.site_commit(id, terms)
  terms = cjson.decode(terms)
  local owner = owner_of(id)
  if (redis.call('HGET', site(id), 'revision') or '') ~= terms.was then return 'stale' end
  local function stored(name)
    local size = redis.call('HSTRLEN', site(id), name)
    return size > 0 and size + size_of(name, '') or 0
  end
  local growth = size_of(unpack(terms.events))
  for at = 4, #ARGV, 2 do growth = growth + size_of(ARGV[at], ARGV[at + 1]) - stored(ARGV[at]) end
  for _, name in ipairs(terms.deleted) do growth = growth - stored(name) end
  if not fits(owner, growth + terms.job_bytes, terms.quota) then return 'quota' end
  if redis.call('ZCARD', index(owner, 'queued')) >= (tonumber(terms.most_queued) or math.huge) then return 'overloaded' end

  redis.call('HSET', site(id), 'format', terms.format, 'revision', terms.revision)
  for at = 4, #ARGV, 2 do redis.call('HSET', site(id), ARGV[at], ARGV[at + 1]) end
  for _, name in ipairs(terms.deleted) do redis.call('HDEL', site(id), name) end
  for _, event in ipairs(terms.events) do append(id, terms.now, event) end
  for _, event in ipairs(redis.call('ZRANGEBYSCORE', record(id), 0, terms.kept_from * 1000)) do
    redis.call('ZREM', record(id), event)
    growth = growth - size_of(event)
    leave_behind('expired', now)
  end
  charge_site(id, growth)
  for _, each in ipairs(terms.dropped_jobs) do
    drop_job(each)
    leave_behind('expired', now)
  end
  for each, seconds in pairs(terms.kept_jobs) do
    if field(each, 'finished') then keep_alive(each, now + seconds * 1000000) end
  end
  redis.call('PERSIST', record(id))
  redis.call('ZADD', PREFIX .. 'sites:' .. owner, 'NX', now, id)
  redis.call('HSET', PREFIX .. 'sites', id, terms.status)
  redis.call('ZADD', PREFIX .. 'due', terms.due, id)
  -- A job may have finished since it was last read.
  local due = terms.due <= terms.now
  for _, each in ipairs(terms.awaited_jobs) do due = due or field(each, 'finished') end
  if due then site_is_due(id) else announce(id) end
  return 'written'
end

-- Queues a job, if the commit that made this revision of its site has just been written.
function operations.site_job(id, revision, job_id, ...)
  if redis.call('HGET', site(id), 'revision') ~= revision then return false end
  return operations.create(owner_of(id), '', '', 1e15, job_id, '', '', 'site', id, ...)
end

function operations.site_drop_job(job_id)
  drop_job(job_id)
  leave_behind('expired', now)
end

-- Takes the site that is most overdue. If it is not written to within the lease, it falls due again.
function operations.site_claim(lease)
  local id = redis.call('ZRANGEBYSCORE', PREFIX .. 'due', 0, site_time(), 'LIMIT', 0, 1)[1]
  if not id then return false end
  redis.call('ZREM', PREFIX .. 'due', id)
  redis.call('ZADD', PREFIX .. 'due', site_time() + lease, id)
  return id
end

-- Erases a site with its jobs. Only the notes of its deletions are left, for `retention` milliseconds.
function operations.site_erase(id, at, note, retention)
  if redis.call('EXISTS', site(id)) == 0 then return false end
  local owner, notes = owner_of(id), {}
  redis.call('ZREM', PREFIX .. 'due', id)
  for _, each in ipairs(redis.call('ZRANGE', index(owner, 'all'), 0, -1)) do
    if field(each, 'site') == id then drop_job(each) end
  end
  local events = redis.call('ZRANGE', record(id), 0, -1, 'WITHSCORES')
  for place = 1, #events, 2 do
    if not string.find(events[place], '^{"at":"[^"]*","event":"deleted"') then break end
    table.insert(notes, {events[place + 1], events[place]})
  end
  charge_site(id, -math.huge)
  redis.call('DEL', site(id), record(id), site(id) .. ':tally', site(id) .. ':seen', site(id) .. ':entries')
  redis.call('ZREM', PREFIX .. 'sites:' .. owner, id)
  redis.call('HDEL', PREFIX .. 'sites', id)
  for _, earlier in ipairs(notes) do redis.call('ZADD', record(id), unpack(earlier)) end
  append(id, at, note)
  redis.call('PEXPIRE', record(id), retention)
  leave_behind('erased', now)
  announce(id)
  return true
end
