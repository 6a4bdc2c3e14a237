#!/usr/bin/env bash
# Runs a command with MONGODB_URL set to a throw-away MongoDB: scripts/with-mongodb.sh npm test
# The server is $MONGOD, or the mongod on PATH.
set -euo pipefail

if [ $# -eq 0 ]; then
  echo "usage: $0 command [argument...]" >&2
  exit 2
fi
if ! bin=$(command -v "${MONGOD:-mongod}"); then
  echo "$0: the MongoDB server is not installed (conda-forge has it as mongodb); put mongod on PATH, or set MONGOD" >&2
  exit 1
fi

folder=$(mktemp -d "${TMPDIR:-/tmp}/speaksfor-mongodb.XXXXXX")
server=
stop() {
  if [ -n "$server" ]; then
    kill -KILL "$server" 2>/dev/null || true
    wait "$server" 2>/dev/null || true
  fi
  rm -rf "$folder"
}
trap stop EXIT
trap 'exit 130' INT TERM

fail() {
  tail -n 20 "$folder/log" >&2
  exit 1
}

is_ready() {
  for _ in $(seq 600); do
    kill -0 "$server" 2>/dev/null || return 1
    grep -q "Waiting for connections" "$folder/log" && return 0
    sleep 0.1
  done
  fail
}

# Another process may take the port between the look and the start.
for attempt in 1 2 3; do
  port=$(node -e 'const s = net.createServer().listen(0, "127.0.0.1", () => { console.log(String(s.address().port)); s.close(); })')
  : >"$folder/log"
  "$bin" --dbpath "$folder" --bind_ip 127.0.0.1 --port "$port" --nounixsocket --wiredTigerCacheSizeGB 0.5 \
    --setParameter diagnosticDataCollectionEnabled=false >>"$folder/log" 2>&1 &
  server=$!
  is_ready && break
  server=
  [ "$attempt" -lt 3 ] || fail
done

MONGODB_URL="mongodb://127.0.0.1:$port/speaksfor" "$@"
