#!/usr/bin/env bash
# Runs `cacheledger report check` with the Action's inputs. GitHub does not enforce those that are required.
set -euo pipefail

export CACHELEDGER_URL="${INPUT_URL:?the input url is missing}"
export CACHELEDGER_TOKEN="${INPUT_TOKEN:-${CACHELEDGER_TOKEN:-}}"
export CACHELEDGER_NAMESPACE="${INPUT_NAMESPACE:-${CACHELEDGER_NAMESPACE:-}}"
unset INPUT_TOKEN

arguments=("--policy=${INPUT_POLICY:?the input policy is missing}")
option() {
    if [[ -n $2 ]]; then
        arguments+=("$1=$2")
    fi
}
option --targets "${INPUT_TARGETS_FILE:-}"
option --ref "${INPUT_REF:-}"
option --reviewed "${INPUT_REVIEWED:-}"
option --jobs "${INPUT_JOBS:-}"
option --hc "${INPUT_HC:-}"

# The lines go through a pipe, since a URL may hold a password that should not reach the disk.
exec "${INPUT_CACHELEDGER:-cacheledger}" report check "${arguments[@]}" --targets=/dev/stdin \
    < <(printf '%s\n' "${INPUT_TARGETS:-}")
