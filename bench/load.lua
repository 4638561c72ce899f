-- wrk's requests. Arguments: METHOD, a path with %032x for the key, the first key, the number of keys, `etcd` or `-`, and
-- the size of a value.
-- A GET picks its key at random. Any other method takes each key in turn, with a value that starts with the key.
local method, path, first, count, etcd
local sent, ready = 0, {}
local alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
local noise = {}

local function random_text(length, letters)
  local chars = {}
  for i = 1, length do
    local n = math.random(letters and 64 or 256)
    chars[i] = letters and alphabet:sub(n, n) or string.char(n - 1)
  end
  return table.concat(chars)
end

function init(args)
  method, path, first, count, etcd = args[1], args[2], tonumber(args[3]), tonumber(args[4]), args[5] == "etcd"
  math.randomseed(os.time())
  if method ~= "GET" then
    -- Enough different values that no block of them compresses. etcd's gateway takes Base64.
    local size = tonumber(args[6])
    for i = 1, math.ceil(1024000 / size) do noise[i] = random_text(etcd and 1368 or size - 32, etcd) end
  else
    local before, after = wrk.format(method, path):match("(.*)%%032x(.*)")
    ready = {before, after}
  end
end

function request()
  if method == "GET" then
    return ready[1] .. string.format("%032x", first + math.random(count) - 1) .. ready[2]
  end
  local key = string.format("%032x", first + sent % count)
  sent = sent + 1
  local value = noise[sent % #noise + 1]
  if etcd then return wrk.format(method, path, nil, '{"key":"' .. key .. '","value":"' .. value .. '"}') end
  return wrk.format(method, (path:gsub("%%032x", key)), nil, key .. value)
end

function done(summary, latency)
  local e = summary.errors
  print(string.format(
    '{"requests":%d,"seconds":%f,"bytes":%d,"refused":%d,"broken":%d,"p50":%d,"p99":%d}',
    summary.requests, summary.duration / 1e6, summary.bytes, e.status, e.connect + e.read + e.write + e.timeout,
    latency:percentile(50), latency:percentile(99)))
end
