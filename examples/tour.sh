#!/usr/bin/env bash
# A tour of the ledger on a throwaway server: a race, a review, an invalidation, a redirect and the past.
set -euo pipefail
# shellcheck source=examples/lib.sh
. "$(dirname "$0")/lib.sh"

serve
key=(--part repo=acme/app --part commit=9fceb02)

heading "Three runners race. One is stored, and the others are kept but not served."
racers=()
for n in 1 2 3; do
  cacheledger put "${key[@]}" --as "runner-$n" --value "built by runner-$n" >"$work/race.$n" &
  racers+=($!)
done
wait "${racers[@]}"
cat "$work"/race.*
[ "$(cat "$work"/race.* | grep -c '^stored')" = 1 ]
shows "lost: the winner came first" cacheledger explain "${key[@]}"

heading "A reviewer prefers a value that lost."
loser=$(grep -l '^conflict' "$work"/race.* | tail -n 1)
runner=runner-${loser##*.}
shows Approved cacheledger review "${key[@]}" --digest "$(awk '{print $2}' "$loser")" --as lead
shows "built by $runner" cacheledger get "${key[@]}"
before=$(now)

heading "That runner turns out to be bad. One command withdraws its work, and the runner-up takes over."
shows "1 claim under 1 key" cacheledger invalidate --writer "$runner" --dry-run
shows "Withdrew 1 claim under 1 key" cacheledger invalidate --writer "$runner" --reason "failing disk" --as ops
shows "invalidated by ops (failing disk)" cacheledger explain "${key[@]}"

heading "The next commit changes only the docs, so it can use this one's value."
shows Redirected cacheledger redirect --part repo=acme/app --part commit=a41d7c9 --to repo=acme/app --to commit=9fceb02
shows "built by runner-" cacheledger get --part repo=acme/app --part commit=a41d7c9

heading "Nothing was overwritten, so the past can be read."
shows "built by $runner" cacheledger get "${key[@]}" --at "$before"
shows reviewed cacheledger history "${key[@]}"
