-- For wrk: sends the requests of a file in rotation. Each line is a path and its headers, with tabs between.
local requests, at = {}, 0

function init(args)
  for line in io.lines(args[1]) do
    local path, headers = line:match("^([^\t]+)\t(.*)$")
    requests[#requests + 1] = "GET " .. path .. " HTTP/1.1\r\nHost: 127.0.0.1\r\n" .. headers:gsub("\t", "\r\n") .. "\r\n\r\n"
  end
  -- Tells load.ts that the round begins.
  io.stderr:write("\n")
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
