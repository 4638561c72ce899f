#!/bin/sh
# Stands in for Hipcheck 3.15, with its rules for targets, its unlocked checkout and its errored analyses.
# A commit's file VERDICT says what to report. Each call is added to $HC_CALLS, and each download to $HC_CALLS.plugins.
set -eu
fail() {
    echo "{\"Error\":{\"message\":\"$1\"}}"
    exit 1
}

[ "$1" = check ] || exit 64
shift
cache=$HC_CACHE type='' format='' policy=''
# Whatever follows the target is no option.
while [ $# -gt 1 ]; do
    case $1 in
    -v) ;;
    -f) format=$2 ;;
    -p) policy=$2 ;;
    -C) cache=$2 ;;
    -t) type=$2 ;;
    --ref) commit=$2 ;;
    *) exit 64 ;;
    esac
    shift 2
done
target=$1
[ "$format" = json ] || exit 64
[ -f "$policy" ] || exit 64

plugin=$cache/plugins/mitre/git/0.5.0
if [ ! -f "$plugin/plugin.kdl" ]; then
    mkdir -p "$plugin"
    echo "$cache" >>"$HC_CALLS.plugins"
    touch "$plugin/plugin.kdl"
fi

case $target in
git+* | git://* | https://github.com/*) ;;
*.spdx | *bom.json | *.cdx.json | *bom.xml | *.cdx.xml) fail "the target is an SBOM, not a repo" ;;
*) [ -e "$target" ] || [ "$type" = repo ] || fail "no target type for $target" ;;
esac

# A URL's clone is named without its scheme, user or port, and is reused. A folder's has only its last name.
case $target in
file://*) fail "no host in $target" ;;
*://*)
    clone=$cache/clones/unknown/$(echo "$target" | sed -E 's|^[^/]*//([^/]*@)?([^/:]*)[^/]*|\2|; s|/|__|g')
    [ -d "$clone" ] || git clone -q "${HC_CLONE:-${target#git+}}" "$clone" || fail "cannot clone $target"
    ;;
*)
    [ -e "$target" ] || fail "no such folder: $target"
    clone=$cache/clones/local/$(basename "$target")
    rm -rf "$clone"
    git clone -q "$target" "$clone"
    ;;
esac
git -C "$clone" checkout -q "$commit" || fail "no commit $commit"
echo "$commit" >>"$HC_CALLS"

# Waits until as many calls as $HC_TOGETHER have their checkout.
while [ "$(wc -l <"$HC_CALLS")" -lt "${HC_TOGETHER:-1}" ]; do sleep 0.05; done

verdict=$(cat "$clone/VERDICT")
errored=
case ${HC_FAULT:-} in
error) fail "cannot clone $target" ;;
silence) exit 0 ;;
elsewhere) commit=$(echo "$commit" | tr 0-9a-f 1-9a-f0) ;;
errored)
    verdict=${HC_VERDICT:-Pass}
    errored='{"analysis": "mitre/review", "name": "mitre/review",
              "error": {"msg": "query failed", "source": {"msg": "no API token"}}}'
    ;;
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
  "errored": [$errored],
  "recommendation": {"kind": "$verdict", "risk_score": 0.25}
}
REPORT
[ "${HC_FAULT:-}" != crash ]
