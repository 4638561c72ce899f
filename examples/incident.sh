#!/usr/bin/env bash
# Stages a bad runner on a throwaway server. Then runs each command of docs/incidents.md as it is written there, and
# checks that it prints what the page shows and does what the page says.
set -euo pipefail
# shellcheck source=examples/lib.sh
. "$(dirname "$0")/lib.sh"

fail() {
  echo "docs/incidents.md: $*" >&2
  exit 1
}

# The namespace that a reader has after pasting the block for Gradle.
namespace=$(sed -n "s|.*url = 'http://127.0.0.1:7070/gradle/\(.*\)/'|\1|p" "$root/docs/build-tools.md")

# Values are padded so that they are blobs.
upload() { printf '%-5000s' "$3" | curl -fsS -u "$1:" -X PUT --data-binary @- "$CACHELEDGER_URL/gradle/$namespace/$2"; }
download() { curl -s -f -u "$1:" -H "X-Ledger-Run: $2" "$CACHELEDGER_URL/gradle/$namespace/$3" | sed 's/ *$//' || true; }
serves() { [ "$(download check 1 "$1")" = "$2" ] || fail "the key $1 should serve '$2'"; }
printed() { [[ $output == *"$1"* ]] || fail "expected to see: $1"; }
digest() { sed -n "s/.*$1 digest: //p" <<<"$output"; }

# Times and the digests of a whole ledger differ from run to run.
masked() { sed -E 's/[0-9-]{10}T[0-9:.]+Z */TIME/g; s/sha256:[0-9a-f]+(…)?/DIGEST/; s/ +$//'; }

# Runs a command at a wide terminal, with the server's address as its only setting, and answers yes if it is asked.
type_in() {
  rm -f keys screen
  mkfifo keys
  env -i PATH="$root:$PATH" HOME="$HOME" ${JAVA_HOME:+"JAVA_HOME=$JAVA_HOME"} CACHELEDGER_URL="$CACHELEDGER_URL" \
    script -qec "stty cols 160; $1" /dev/null <keys >screen &
  local typed=$!
  {
    until grep -qsF '[y/N]' screen || ! kill -0 "$typed" 2>/dev/null; do sleep 0.1; done
    if grep -qF '[y/N]' screen; then echo y; fi
    wait "$typed" || fail "this failed: $1: $(cat screen)"
  } >keys
  # A progress bar is drawn over itself, and then erased.
  output=$(sed $'s/\r$//; s/.*\r\033\\[K//' screen)
}

before() {
  case $1 in
    *" import "*)
      output=$(cacheledger verify)
      exported=$(digest Content)
      stop
      rm -rf "$work/data"
      serve --partitions 5
      ;;
    *" rebuild "*) stop ;;
  esac
}

after() {
  case $1 in
    *--dry-run*) serves aaaa "corrupt net" ;;
    *--reason*) serves aaaa "good net" && serves bbbb "" && serves cccc "good core" ;;
    *--purge*) ! grep -rq corrupt "$work/data/blobs" || fail "a purged blob is still on the disk" ;;
    *" invalidate --writer "*) serves aaaa "good net" ;;
    *" readers "*) printed 4711 && printed 4712 ;;
    *" log "*) printed "failing disk" ;;
    *" conflicts"*) printed "no writers disagree" ;;
    *" stats"*) printed "HIT RATE" ;;
    *" export "*) printed "Exported" ;;
    *" restore "*) [ "$(cat winners/values/*/* | tr -s ' ' '\n' | sort | xargs)" = "core good good net" ] || fail "wrong winners" ;;
    *" import "*) serves aaaa "good net" && serves bbbb "" ;;
    *" verify")
      state=$(digest State)
      [ -z "$exported" ] || printed "Content digest: $exported"
      ;;
    *" rebuild "*) printed "State digest: ${state:?}" ;;
    *) fail "nothing checks this command: $1" ;;
  esac
}

# Splits the page's console blocks into step.NN: a command, and then what it prints.
cd "$work"
awk '/^```/ { shown = /console/; next }
  shown && sub(/^\$ /, "") { file = sprintf("step.%02d", ++steps) }
  shown { print > file }' "$root/docs/incidents.md"

serve
ln -s data cacheledger-data
upload runner-7 aaaa "corrupt net"
upload runner-2 aaaa "good net"
upload runner-7 bbbb "corrupt ui"
upload runner-2 cccc "good core"
download release 4711 aaaa >/dev/null
download nightly 4712 bbbb >/dev/null

exported=
for step in step.*; do
  command=$(head -n 1 "$step")
  before "$command"
  type_in "$command"
  printf '$ %s\n%s\n' "$command" "$output"
  if [ "$(wc -l <"$step")" -gt 1 ]; then
    diff <(tail -n +2 "$step" | masked) <(masked <<<"$output") || fail "the page shows other output"
  fi
  after "$command"
done
[ -n "$exported" ] || fail "the page no longer restores a backup"
