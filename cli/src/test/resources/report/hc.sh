#!/bin/sh
# Stands in for Hipcheck. A commit's file VERDICT says what to report, and each call is added to $HC_CALLS.
set -eu
[ "$1 $2 $3 $4 $5 $6 $8" = "check -v quiet -f json -p --ref" ] && [ -f "$7" ] || exit 64
commit=$9
target=${10}
echo "$commit" >>"$HC_CALLS"

# Waits until as many calls as $HC_TOGETHER have begun.
while [ "$(wc -l <"$HC_CALLS")" -lt "${HC_TOGETHER:-1}" ]; do sleep 0.05; done

verdict=$(git -C "${HC_CLONE:-$target}" show "$commit:VERDICT")
case ${HC_FAULT:-} in
error)
    echo "{\"Error\":{\"message\":\"cannot clone $target\"}}"
    exit 1
    ;;
silence) exit 0 ;;
esac
echo 'Analyzing {target}...'
cat <<REPORT
{
  "repo_name": "$target",
  "repo_owner": null,
  "repo_head": "$commit",
  "hipcheck_version": "3.15.0",
  "analyzed_at": "$(date -u +%Y-%m-%dT%H:%M:%S.%NZ)",
  "passing": [],
  "failing": [],
  "errored": [],
  "recommendation": {"kind": "$verdict", "risk_score": 0.25}
}
REPORT
[ "${HC_FAULT:-}" != crash ]
