#!/usr/bin/env bash
# Stages a bad runner on a throwaway server, then runs the commands of docs/incidents.md as they are written there.
set -euo pipefail
# shellcheck source=examples/lib.sh
. "$(dirname "$0")/lib.sh"

serve
export CACHELEDGER_NAMESPACE=builds
cd "$work"
{
  cacheledger put lib-core --value "good core" --as runner-7
  FROM=$(now)
  cacheledger put lib-net --value "corrupt net" --as runner-7
  cacheledger put lib-net --value "good net" --as runner-2
  cacheledger put lib-ui --value "corrupt ui" --as runner-7
  TO=$(now)
  CACHELEDGER_RUN=4711 cacheledger get lib-net --as release
  CACHELEDGER_RUN=4712 cacheledger get lib-ui --as nightly
} >/dev/null
export FROM TO

# Each command in the page, and what its output must contain.
expected=(
  "4711" "Withdrew" "State digest"
  "4712" "failing disk" "no writers disagree" "HIT RATE"
  "Exported" "Restored 3 values"
)
step=0
while IFS= read -r command; do
  eval "shows \"\${expected[step]}\" $command" </dev/null
  step=$((step + 1))
done < <(sed -n '/^## Moving/q; s/^\$ //p' "$root/docs/incidents.md")
[ "$step" = ${#expected[@]} ]
shows "good net" cacheledger get lib-net
shows "good core" cacheledger get lib-core

digest=$(cacheledger verify | sed 's/.*: //')
stop
shows "$digest" cacheledger rebuild --data "$work/data"

rm -rf "$work/data"
serve
shows Imported cacheledger import backup.tar
shows "good net" cacheledger get lib-net
