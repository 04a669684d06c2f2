-- What a site's lanes did. A window has one event on the record, which gets its counts when the next window's begin.
--
--   site:ID:tally    hash of the latest window: `start`, its event's `score`, and the counters
--   site:ID:seen     set of keyed hashes of the people in that window, so that a second scan is not counted again
--   site:ID:entries  hash of that window's entries that may be corrected: each one's `number`, and what was `counted`

local MOST_SEEN, MOST_ENTRIES = 200000, 20000

local function fold_tally(id)
  local tally, counters = site(id) .. ':tally', {}
  local listed = redis.call('HGETALL', tally)
  for at = 1, #listed, 2 do counters[listed[at]] = tonumber(listed[at + 1]) end
  local score = counters.score
  local event = score and redis.call('ZRANGEBYSCORE', record(id), score, score)[1]
  redis.call('DEL', tally, site(id) .. ':seen', site(id) .. ':entries')
  if not event then return end
  counters.start, counters.score = nil, nil
  local whole = string.sub(event, 1, -2) .. ',"counters":' .. cjson.encode(counters) .. '}'
  redis.call('ZREM', record(id), event)
  redis.call('ZADD', record(id), score, whole)
  charge_site(id, #whole - #event)
end

local function add(added, group, times)
  for name, amount in pairs(group) do added[name] = (added[name] or 0) + times * amount end
end

-- Counts a version of an entry in place of its earlier ones. A version that has been corrected already is left out.
local function count_correction(id, added, correction, person, group)
  local entries, seen = site(id) .. ':entries', site(id) .. ':seen'
  local entry = cjson.decode(redis.call('HGET', entries, correction.entry) or '{"number":0,"counted":{}}')
  if correction.number < entry.number then return end
  if correction.number > entry.number then
    for earlier, its_group in pairs(entry.counted) do
      redis.call('SREM', seen, earlier)
      add(added, its_group, -1)
    end
    entry = {number = correction.number, counted = {}}
  end
  if redis.call('SADD', seen, person) == 1 then
    add(added, group, 1)
    entry.counted[person] = group
  end
  redis.call('HSET', entries, correction.entry, cjson.encode(entry))
end

-- `batch` is JSON. Each of its `people` is a hash and the index of a group, and a group is what such a person adds to
-- the counters. `always` is added whoever they are. `corrections` has those of some people, by their place.
function operations.site_tally(id, start, at, event, batch)
  if redis.call('EXISTS', site(id)) == 0 then return false end
  local tally, seen = site(id) .. ':tally', site(id) .. ':seen'
  redis.call('DEL', PREFIX .. 'nothing') -- With a removal first, it works in a full store.
  if tonumber(start) > tonumber(redis.call('HGET', tally, 'start') or 0) then
    fold_tally(id)
    redis.call('HSET', tally, 'start', start, 'score', append(id, at, event))
    charge_site(id, size_of(event))
  end
  batch = cjson.decode(batch)
  local added, is_full = batch.always, redis.call('SCARD', seen) >= MOST_SEEN
  local may_correct = not is_full and redis.call('HLEN', site(id) .. ':entries') < MOST_ENTRIES
  for place, person in ipairs(batch.people) do
    local group, correction = batch.groups[person[2] + 1], batch.corrections[tostring(place)]
    if correction and may_correct then
      count_correction(id, added, correction, person[1], group)
    elseif is_full or redis.call('SADD', seen, person[1]) == 1 then
      add(added, group, 1)
    end
  end
  for name, amount in pairs(added) do redis.call('HINCRBY', tally, name, string.format('%d', amount)) end
  return true
end
