# shellcheck shell=bash
# What the example scripts share: a server of their own, and a way to show a command and check its result.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
work=$(mktemp -d)
server=

stop() {
  if [ -n "$server" ]; then
    kill "$server"
    wait "$server"
  fi
  server=
}
trap 'stop; rm -rf "$work"' EXIT

program=$root/cacheledger
cacheledger() { "$program" "$@"; }

# shellcheck disable=SC2120 # Most callers need no flags.
# Starts a server on a free port, and points the client commands at it.
serve() {
  cacheledger --version >/dev/null
  : >"$work/serve.out"
  "$program" serve --data "$work/data" --port 0 "$@" >"$work/serve.out" &
  server=$!
  for _ in $(seq 600); do
    CACHELEDGER_URL=$(sed -n 's/.* serving at //p' "$work/serve.out")
    if [ -n "$CACHELEDGER_URL" ] || ! kill -0 "$server"; then break; fi
    sleep 0.2
  done
  export CACHELEDGER_URL="${CACHELEDGER_URL:?the server did not start}"
}

heading() { printf '\n# %s\n' "$*"; }

# shows TEXT COMMAND...: prints the command and its output, which must contain TEXT.
shows() {
  local expected=$1 output
  shift
  echo "\$ $*"
  output=$("$@" 2>&1) || true
  echo "$output"
  if [[ $output != *"$expected"* ]]; then
    echo "expected to see: $expected" >&2
    exit 1
  fi
}

now() { date -u +%Y-%m-%dT%H:%M:%S.%3NZ; }
