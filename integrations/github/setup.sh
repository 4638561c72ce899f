#!/usr/bin/env bash
# Hands the variables of the server's env.sh to the job's later steps.
set -euo pipefail

if ! exports=$(curl -fsS --max-time 20 "${CACHELEDGER_URL%/}/env.sh" | sh); then
  echo "::warning::cacheledger gave no session, so this job builds without a cache"
  exit 0
fi
eval "$exports"
while IFS='=' read -r declaration _; do
  name=${declaration#export }
  echo "$name=${!name}" >>"$GITHUB_ENV"
done <<<"$exports"
