-- For wrk: sends the requests of a file in rotation. Each line is a path, an identity token and any supporting tokens.
local requests, at = {}, 0

function init(args)
  local lines = {}
  for line in io.lines(args[1]) do lines[#lines + 1] = line end
  -- From where the last run stopped, and no more than a run of new tokens can send.
  for step = 0, math.min(#lines, 60000) - 1 do
    local path, identity, supporting = lines[(tonumber(args[2]) + step) % #lines + 1]:match("^(%S+) (%S+) ?(.*)$")
    local headers = { Host = "127.0.0.1", Authorization = "Bearer " .. identity }
    if supporting ~= "" then headers["Security-Token"] = supporting end
    requests[#requests + 1] = wrk.format("GET", path, headers)
  end
end

function request()
  at = at % #requests + 1
  return requests[at]
end

function done(summary, latency)
  local errors = summary.errors
  local failed = errors.connect + errors.read + errors.write + errors.status + errors.timeout
  io.write(string.format('\n{"requests":%d,"micros":%d,"failed":%d,"p99":%d}', summary.requests, summary.duration, failed, latency:percentile(99)))
end
