-- A chain is a job and the revisions that superseded it in turn, linked by `revises` and `revised_by`. Every revision
-- but a what-if has `first`, the id of the job that began its chain. That job's record holds what the chain shares:
--
--   newest                       the job in force, once that is another
--   pending                      the revisions that have not finished, as ids with a space after each
--   expires                      when the whole chain is purged
--   draw:SLOT, named:SLOT        a named deployment, and when and from which job it was drawn. SLOT is the digest of
--                                the name, and DIGEST:N for its Nth replacement
--   replacements:DIGEST          how many replacements a name has had
--   draws                        how many named deployments there are
--   unrevised                    present until a revision or a what-if is made of the job
--
-- A what-if has `varies`, the job of the chain that it was asked of, directly or through other what-ifs. What-ifs and
-- failed revisions expire on their own, and no later than their chain.

local function first(id) return field(id, 'first') or id end
local function newest(id) return field(first(id), 'newest') or first(id) end

local function chain(id)
  local ids, following = {}, first(id)
  while following do
    table.insert(ids, following)
    following = field(following, 'revised_by')
  end
  return ids
end

-- Removes the expiry of each revision that still has its own: the one that has just finished, or every one of a
-- chain that formats 3 and 4 stored.
local function share_expiry(began)
  local id = newest(began)
  while id ~= began and field(id, 'expires') do
    stop_expiry(id)
    redis.call('HDEL', job(id), 'expires')
    id = field(id, 'revises')
  end
end

-- The chain expires no sooner than `expires`, and not while a revision is pending. Only its first job is written to,
-- so the cost does not grow with the chain. Once that job is superseded it waits for `purge`, which needs its record
-- to find the others.
local function keep_alive(id, expires)
  local began, varied = first(id), field(id, 'varies')
  expires = math.max(expires, field(began, 'expires') or 0)
  stop_expiry(began)
  share_expiry(began)
  if (field(began, 'pending') or '') ~= '' then
    redis.call('HSET', job(began), 'expires', expires)
  elseif field(began, 'newest') then
    list_for_purge(began, expires)
  else
    expire(began, expires)
  end
  if varied and field(varied, 'finished') then keep_alive(varied, expires) end
end

local function begin_revision(id, revised)
  local began = first(revised)
  redis.call('HSETNX', job(revised), 'secret', field(id, 'secret'))
  redis.call('HSET', job(id), 'first', began, 'secret', field(revised, 'secret'))
  redis.call('HSET', job(began), 'pending', (field(began, 'pending') or '') .. id .. ' ')
  keep_alive(began, 0)
end

local function end_revision(id, expires)
  local began = first(id)
  local pending = string.gsub(field(began, 'pending'), id .. ' ', '')
  redis.call('HSET', job(began), 'pending', pending)
  keep_alive(began, expires)
end

-- Records the what-if on its plan, and returns that job's id if it still exists.
local function begin_what_if(id, revised)
  local varied = field(revised, 'varies') or revised
  redis.call('HSET', job(id), 'varies', varied)
  if not field(varied, 'finished') then return false end
  note(varied, 'what_if', field(id, 'submitter') or '', 1, cjson.encode(id))
  return varied
end

-- The old job takes the new one's format, so that a release which knows nothing of chains will not draw from it.
local function supersede(id)
  local revised = field(id, 'revises')
  note(revised, 'revised', field(id, 'submitter') or '', 1)
  redis.call('HSET', job(revised), 'revised_by', id, 'format', field(id, 'format'))
  redis.call('HSET', job(first(id)), 'newest', id)
end

-- The jobs of a chain, and every job that was made from them: revisions in any state, what-ifs, and theirs in turn.
-- They are looked for among the owner's later jobs, oldest first, because formats 3 and 4 did not list them anywhere.
local function with_descendants(began)
  if field(began, 'unrevised') then return {began} end
  local ids, found = chain(began), {}
  for _, each in ipairs(ids) do found[each] = true end
  local later = redis.call('ZRANGEBYSCORE', index(field(began, 'owner'), 'all'), field(began, 'created'), '+inf')
  for _, each in ipairs(later) do
    local parents = redis.call('HMGET', job(each), 'revises', 'varies')
    if not found[each] and (found[parents[1]] or found[parents[2]]) then
      found[each] = true
      table.insert(ids, each)
    end
  end
  return ids
end
