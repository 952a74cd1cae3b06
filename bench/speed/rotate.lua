-- A wrk script that cycles through requests, and counts wrong responses.
-- Its argument is a file in which each line is the expected response size, a space, and a body.
-- With a second argument it does not inspect responses, and the caller checks their total size.

local requests, sizes, index = {}, {}, 0
local threads = {}
wrong = 0

-- Searching a large response would take CPU from the servers. An error shows in its size instead.
local MAX_SEARCHED_BYTES = 2048

function setup(thread)
  table.insert(threads, thread)
end

function init(args)
  for line in io.lines(args[1]) do
    local size, body = line:match("^(%d+) (.*)$")
    sizes[tonumber(size)] = true
    table.insert(requests, wrk.format("POST", nil, nil, body))
  end
  if args[2] then response = nil end
end

function request()
  index = index % #requests + 1
  return requests[index]
end

function response(status, _, body)
  local has_errors = #body < MAX_SEARCHED_BYTES and body:find('"errors"', 1, true)
  if status ~= 200 or has_errors or not sizes[#body] then
    wrong = wrong + 1
    example = status .. " " .. body:sub(1, 300)
  end
end

function done(summary, latency)
  local errors = summary.errors
  local failed = errors.connect + errors.read + errors.write + errors.timeout + errors.status
  for _, thread in ipairs(threads) do
    failed = failed + thread:get("wrong")
    print(thread:get("example") or "")
  end
  local line = '{"requests": %d, "microseconds": %d, "p99": %d, "failed": %d, "bytes": %.0f}'
  print(line:format(summary.requests, summary.duration, latency:percentile(99), failed, summary.bytes))
end
