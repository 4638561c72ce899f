#!/usr/bin/env bash
# Saves a data folder and an export in the current formats, as data-VERSION.tar.gz and export-VERSION.tar.gz.
# Run it once for each new format, and keep the earlier files.
set -euo pipefail
version=${1:?usage: make.sh VERSION}
here=$(cd "$(dirname "$0")" && pwd)
# shellcheck source=examples/lib.sh
. "$here/../../../../../examples/lib.sh"

start() {
  echo "{accessTrail: {retention: 36500d}, history: {keep: $1, archive: archive}}" >"$work/config.yaml"
  serve --config "$work/config.yaml" --max-size 1GiB --partitions 2
}

# First some history to forget, which leaves snapshots, housekeeping records and an archive.
start 5s
export CACHELEDGER_NAMESPACE=old
cacheledger put cold --value cold --label commit=1
cacheledger put kept --value kept --label commit=2
cacheledger review kept
cacheledger witness --state "$work/witness"
while cacheledger explain cold >/dev/null; do sleep 1; done
stop

start 36500d
(
  eval "$(cacheledger env -n job --run job-1 --label commit=3)"
  curl -fsS -X PUT -H "Authorization: Bearer $CACHELEDGER_TOKEN" "$CACHELEDGER_DAV_URL/file" -d built
  curl -fsS -H "Authorization: Bearer $CACHELEDGER_TOKEN" "$CACHELEDGER_DAV_URL/file"
)
export CACHELEDGER_NAMESPACE=golden
api=$CACHELEDGER_URL/v1/ns/golden

cacheledger put raced --value first --as first
cacheledger get raced --as early-reader
cacheledger put raced --value reviewed --verdict investigate --as second
cacheledger review raced --digest "sha256:$(printf reviewed | sha256sum | cut -c1-64)" --note fine --as lead
cacheledger redirect alias raced --as first
printf 'x%.0s' $(seq 5000) | cacheledger put large --attr arch=arm64 --ttl 36500d --as first
cacheledger put withdrawn --value bad --as bad
cacheledger invalidate --writer bad --reason "bad disk" --as ops
curl -fsS "$api/leases" -d '{"parts":{"key":"leased"}}'
curl -fsS -X PUT "$api/value?part.key=leased&lease=1&signature=AQID" -d "under a lease"
# Enough events for checkpoints, of a value large enough for RocksDB's blob files.
for _ in $(seq 150); do curl -fsS -o /dev/null -X PUT "$api/value?part.key=renewed" -d "$(printf 's%.0s' $(seq 600))"; done
cacheledger invalidate renewed --purge --as ops
cacheledger put renewed --value clean --as first
cacheledger export "$work/export.tar"
stop

gzip -9n <"$work/export.tar" >"$here/export-$version.tar.gz"
tar -C "$work" --owner=0 --group=0 --exclude=logs --exclude='LOG*' -czf "$here/data-$version.tar.gz" config.yaml data archive witness
