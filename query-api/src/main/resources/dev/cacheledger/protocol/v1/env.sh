#!/bin/sh
# Does what `cacheledger env` does, with only curl:
#   eval "$(curl -fsS "$CACHELEDGER_URL/env.sh" | sh)"
# Tokens reach curl on its standard input, so that no list of processes shows them.

warn() { echo "cacheledger: $*" >&2; }

# Usage: authorized TOKEN CURL-ARGUMENTS...
authorized() {
  header=${1:+Authorization: Bearer $1}
  shift
  printf '%s\n' "$header" | curl -sS --max-time 20 -H @- "$@"
}

id_token() {
  if [ -n "${CACHELEDGER_ID_TOKEN-}" ]; then
    printf %s "$CACHELEDGER_ID_TOKEN"
  elif [ -n "${ACTIONS_ID_TOKEN_REQUEST_URL-}" ]; then
    authorized "${ACTIONS_ID_TOKEN_REQUEST_TOKEN-}" -f --retry 2 -G --data-urlencode "audience=${CACHELEDGER_AUDIENCE:-cacheledger}" \
      "$ACTIONS_ID_TOKEN_REQUEST_URL" | sed -n 's/.*"value": *"\([^"]*\)".*/\1/p'
  fi
}

# Usage: exports TOKEN. Prints the variables, or else says why the server refused.
exports() {
  token=$1
  run=${GITHUB_RUN_ID:-${CI_JOB_ID:-${BUILDKITE_JOB_ID:-${BUILD_TAG-}}}}
  [ "${GITHUB_RUN_ATTEMPT:-1}" = 1 ] || run=$run.$GITHUB_RUN_ATTEMPT
  set --
  for pair in "url=$url" "namespace=${CACHELEDGER_NAMESPACE:-default}" "run=${CACHELEDGER_RUN:-$run}" "ttl=${CACHELEDGER_TTL-}" \
    "label.repo=${GITHUB_REPOSITORY:-${CI_PROJECT_PATH:-${BUILDKITE_PIPELINE_SLUG:-${JOB_NAME-}}}}" \
    "label.ref=${GITHUB_REF:-${CI_COMMIT_REF_NAME:-${BUILDKITE_BRANCH:-${GIT_BRANCH-}}}}" \
    "label.commit=${GITHUB_SHA:-${CI_COMMIT_SHA:-${BUILDKITE_COMMIT:-${GIT_COMMIT-}}}}" \
    "label.runner=${CACHELEDGER_WRITER:-${RUNNER_NAME:-${CI_RUNNER_ID:-${BUILDKITE_AGENT_NAME:-${NODE_NAME-}}}}}"; do
    [ -z "${pair#*=}" ] || set -- "$@" --data-urlencode "$pair"
  done
  # curl's own retry would leave each refusal's body in front of the answer.
  for pause in 1 2 0; do
    answer=$(authorized "$token" -X POST -G "$@" -w '\n%{http_code}' "$url/v1/sessions/env") || return 3
    status=$(printf %s "$answer" | tail -n 1)
    case $status in 429 | 5??) sleep "$pause" ;; *) break ;; esac
  done
  case $answer in
    export*200) ;;
    *) warn "no session: HTTP $status $(printf %s "$answer" | sed -n 's/.*"detail":"\([^"]*\)".*/\1/p')" && return 3 ;;
  esac
  if [ "${GITHUB_ACTIONS-}" = true ]; then
    printf %s "$answer" | sed -n "s/^export CACHELEDGER_[A-Z_]*TOKEN='\(.*\)'$/::add-mask::\1/p" >&2
  fi
  printf %s "$answer" | sed -n '/^export /p'
}

main() {
  url=${CACHELEDGER_URL:-http://127.0.0.1:7070}
  url=${url%/}
  own=${CACHELEDGER_TOKEN-}
  case $own in cls_*) exports "$own" && return ;; esac
  id=$(id_token)
  if [ -n "$id" ]; then exports "$id" && return; fi
  case $own in
    cls_*) return 3 ;;
    '') if [ -z "$id" ]; then exports ''; else return 3; fi ;;
    *) exports "$own" ;;
  esac
}

main
