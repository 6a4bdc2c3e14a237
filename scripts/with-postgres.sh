#!/usr/bin/env bash
# Runs a command with DATABASE_URL set to a throw-away PostgreSQL: scripts/with-postgres.sh npm test
set -euo pipefail

if [ $# -eq 0 ]; then
  echo "usage: $0 command [argument...]" >&2
  exit 2
fi
if ! bin=$(pg_config --bindir 2>/dev/null) || [ ! -x "$bin/initdb" ]; then
  echo "$0: the PostgreSQL server is not installed (on Debian: apt-get install postgresql)" >&2
  exit 1
fi

folder=$(mktemp -d "${TMPDIR:-/tmp}/speaksfor-postgres.XXXXXX")
owner=(env)
# PostgreSQL refuses to run as root.
if [ "$(id -u)" -eq 0 ]; then
  chown postgres "$folder"
  owner=(runuser -u postgres --)
fi
server() { (cd "$folder" && "${owner[@]}" "$bin/$1" -D "$folder/data" "${@:2}"); }

stop() {
  server pg_ctl -m immediate stop >/dev/null 2>&1 || true
  rm -rf "$folder"
}
trap stop EXIT
trap 'exit 130' INT TERM

server initdb -U postgres -A trust -E UTF8 --no-locale --no-sync >/dev/null

# Another process may take the port between the look and the start.
for attempt in 1 2 3; do
  port=$(node -e 'const s = net.createServer().listen(0, "127.0.0.1", () => { console.log(String(s.address().port)); s.close(); })')
  options="-p $port -c listen_addresses=127.0.0.1 -c unix_socket_directories='' -c max_connections=200"
  server pg_ctl -w -l "$folder/log" -o "$options" start >/dev/null && break
  if [ "$attempt" -eq 3 ]; then
    cat "$folder/log" >&2
    exit 1
  fi
done

DATABASE_URL="postgres://postgres@127.0.0.1:$port/postgres" "$@"
