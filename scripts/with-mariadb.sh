#!/usr/bin/env bash
# Runs a command with MYSQL_URL set to a throw-away MariaDB: scripts/with-mariadb.sh npm test
set -euo pipefail

if [ $# -eq 0 ]; then
  echo "usage: $0 command [argument...]" >&2
  exit 2
fi
if ! bin=$(PATH="$PATH:/usr/sbin" command -v mariadbd); then
  echo "$0: the MariaDB server is not installed (on Debian: apt-get install mariadb-server)" >&2
  exit 1
fi

folder=$(mktemp -d "${TMPDIR:-/tmp}/speaksfor-mariadb.XXXXXX")
options=(--no-defaults --datadir="$folder/data" --innodb-log-file-size=16M --innodb-flush-log-at-trx-commit=0)
# MariaDB refuses to run as root.
if [ "$(id -u)" -eq 0 ]; then
  chown mysql "$folder"
  options+=(--user=mysql)
fi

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
  cat "$folder/log" >&2
  exit 1
}
mariadb-install-db "${options[@]}" --auth-root-authentication-method=normal --skip-test-db >"$folder/log" 2>&1 || fail

is_ready() {
  for _ in $(seq 600); do
    kill -0 "$server" 2>/dev/null || return 1
    mariadb --no-defaults --socket="$folder/socket" -u root -e "create database speaksfor" 2>/dev/null && return 0
    sleep 0.1
  done
  fail
}

# Another process may take the port between the look and the start.
for attempt in 1 2 3; do
  port=$(node -e 'const s = net.createServer().listen(0, "127.0.0.1", () => { console.log(String(s.address().port)); s.close(); })')
  (
    # A query that takes gigabytes to prepare should fail its test, and not the machine. Not every system has this limit.
    ulimit -d 4000000 2>/dev/null || true
    exec "$bin" "${options[@]}" --bind-address=127.0.0.1 --port="$port" --socket="$folder/socket" \
      --character-set-server=utf8mb4
  ) >"$folder/log" 2>&1 &
  server=$!
  is_ready && break
  server=
  [ "$attempt" -lt 3 ] || fail
done

MYSQL_URL="mysql://root@127.0.0.1:$port/speaksfor" "$@"
