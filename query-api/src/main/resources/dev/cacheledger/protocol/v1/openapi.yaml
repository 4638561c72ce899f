openapi: 3.1.0
info:
  title: cacheledger
  version: "1"
  license: {name: Apache-2.0, identifier: Apache-2.0}
  description: |
    A key in a query is `part.NAME=VALUE`, repeated, or `id=` with an id or a shortcode. An unknown
    parameter or field is a 400. Every GET route answers HEAD too. `X-Ledger-Run` names the CI job, and
    without tokens `X-Ledger-Writer` or the Basic user name is the actor. Under a token it is the label
    `runner`. A write with an `Idempotency-Key` takes effect at most once.
security: [{}, {bearer: []}, {basic: []}]
paths:
  /v1/ns/{namespace}/value:
    parameters:
      - $ref: "#/components/parameters/namespace"
      - $ref: "#/components/parameters/parts"
      - $ref: "#/components/parameters/id"
    get:
      summary: Fetch a key's value
      parameters:
        - $ref: "#/components/parameters/lookup"
      responses:
        "200":
          description: The bytes, with the headers X-Ledger-Id, -Status, -Digest, -Expires and -Alert.
          content: {application/octet-stream: {}}
        "404":
          description: A miss, or a stale value that was not allowed.
          content: {application/json: {schema: {$ref: "#/components/schemas/Miss"}}}
        default: {$ref: "#/components/responses/problem"}
    put:
      summary: Claim that a key has a value
      parameters:
        - $ref: "#/components/parameters/insert"
      requestBody: {$ref: "#/components/requestBodies/bytes"}
      responses:
        "200": {$ref: "#/components/responses/written"}
        "409":
          description: Recorded and refused. The `outcome` is `fenced` or `mismatch`.
          content: {application/problem+json: {schema: {$ref: "#/components/schemas/Problem"}}}
        default: {$ref: "#/components/responses/problem"}
  /v1/ns/{namespace}/entry:
    get:
      summary: Say why a key is served or not
      parameters:
        - $ref: "#/components/parameters/namespace"
        - $ref: "#/components/parameters/parts"
        - $ref: "#/components/parameters/id"
        - $ref: "#/components/parameters/lookup"
      responses:
        "200":
          description: The entry, on a miss too.
          content: {application/json: {schema: {$ref: "#/components/schemas/EntryView"}}}
        default: {$ref: "#/components/responses/problem"}
  /v1/ns/{namespace}/entries:
    get:
      summary: List the entries that a selector matches, by id
      parameters:
        - $ref: "#/components/parameters/namespace"
        - $ref: "#/components/parameters/parts"
        - $ref: "#/components/parameters/id"
        - $ref: "#/components/parameters/selector"
        - $ref: "#/components/parameters/lookup"
        - $ref: "#/components/parameters/page"
        - {name: only, in: query, schema: {enum: [conflicts, alerts]}}
      responses:
        "200": {$ref: "#/components/responses/entries"}
        default: {$ref: "#/components/responses/problem"}
  /v1/ns/{namespace}/lookups:
    post:
      summary: Look up to 1,000 keys up at once
      parameters:
        - $ref: "#/components/parameters/namespace"
        - $ref: "#/components/parameters/lookup"
        - {name: values, in: query, description: Include the values of up to 64 KiB., schema: {type: boolean}}
      requestBody:
        content: {application/json: {schema: {$ref: "#/components/schemas/LookupsRequest"}}}
      responses:
        "200": {$ref: "#/components/responses/entries"}
        default: {$ref: "#/components/responses/problem"}
  /v1/ns/{namespace}/history:
    get:
      summary: List a key's events, oldest first, with the selectors that hit it
      parameters:
        - $ref: "#/components/parameters/namespace"
        - $ref: "#/components/parameters/parts"
        - $ref: "#/components/parameters/id"
        - $ref: "#/components/parameters/page"
      responses:
        "200": {$ref: "#/components/responses/events"}
        default: {$ref: "#/components/responses/problem"}
  /v1/ns/{namespace}/invalidations:
    post:
      summary: Withdraw what a selector matches
      parameters:
        - $ref: "#/components/parameters/namespace"
      requestBody:
        content: {application/json: {schema: {$ref: "#/components/schemas/InvalidationRequest"}}}
      responses:
        "200":
          description: What was done, or for a dry run, what would be.
          content:
            application/json:
              schema:
                anyOf:
                  - $ref: "#/components/schemas/Written"
                  - $ref: "#/components/schemas/Purged"
                  - $ref: "#/components/schemas/Preview"
                  - $ref: "#/components/schemas/Cascade"
                  - $ref: "#/components/schemas/Matches"
                  - $ref: "#/components/schemas/PurgeCount"
        default: {$ref: "#/components/responses/problem"}
  /v1/ns/{namespace}/reviews:
    post:
      summary: Approve a value under a key, or revoke that
      parameters:
        - $ref: "#/components/parameters/namespace"
      requestBody:
        content: {application/json: {schema: {$ref: "#/components/schemas/ReviewRequest"}}}
      responses:
        "200": {$ref: "#/components/responses/written"}
        default: {$ref: "#/components/responses/problem"}
  /v1/ns/{namespace}/signatures:
    post:
      summary: Countersign the standing claims of a value
      parameters:
        - $ref: "#/components/parameters/namespace"
      requestBody:
        content: {application/json: {schema: {$ref: "#/components/schemas/SignRequest"}}}
      responses:
        "200": {$ref: "#/components/responses/written"}
        default: {$ref: "#/components/responses/problem"}
  /v1/ns/{namespace}/redirects:
    post:
      summary: Point a key at another
      parameters:
        - $ref: "#/components/parameters/namespace"
      requestBody:
        content: {application/json: {schema: {$ref: "#/components/schemas/RedirectRequest"}}}
      responses:
        "200": {$ref: "#/components/responses/written"}
        default: {$ref: "#/components/responses/problem"}
  /v1/ns/{namespace}/leases:
    post:
      summary: Acquire, wait for, renew or release the right to compute a key
      parameters:
        - $ref: "#/components/parameters/namespace"
      requestBody:
        content: {application/json: {schema: {$ref: "#/components/schemas/LeaseRequest"}}}
      responses:
        "200":
          description: "`granted`, `held` or `present`; `released`; or `fenced` for a lease that is gone."
          content: {application/json: {schema: {$ref: "#/components/schemas/LeaseView"}}}
        default: {$ref: "#/components/responses/problem"}
  /v1/ns/{namespace}/needs:
    get:
      summary: List the blobs that a key's value needs
      parameters:
        - $ref: "#/components/parameters/namespace"
        - $ref: "#/components/parameters/parts"
        - $ref: "#/components/parameters/id"
        - $ref: "#/components/parameters/lookup"
      responses:
        "200":
          description: None on a miss.
          content: {application/json: {schema: {$ref: "#/components/schemas/Needs"}}}
        default: {$ref: "#/components/responses/problem"}
  /v1/ns/{namespace}/events:
    get:
      summary: List a namespace's events by time
      parameters:
        - $ref: "#/components/parameters/namespace"
        - $ref: "#/components/parameters/parts"
        - $ref: "#/components/parameters/id"
        - $ref: "#/components/parameters/selector"
        - $ref: "#/components/parameters/page"
        - {name: order, in: query, schema: {enum: [oldest, newest]}}
        - {name: archive, in: query, description: Search the archive instead., schema: {type: boolean}}
      responses:
        "200":
          description: To follow, ask again with `resume` as `next`.
          content: {application/json: {schema: {$ref: "#/components/schemas/Events"}}}
        default: {$ref: "#/components/responses/problem"}
  /v1/ns/{namespace}/readers:
    get:
      summary: List who was served what a selector matches
      parameters:
        - $ref: "#/components/parameters/namespace"
        - $ref: "#/components/parameters/parts"
        - $ref: "#/components/parameters/id"
        - $ref: "#/components/parameters/selector"
        - $ref: "#/components/parameters/page"
      responses:
        "200":
          description: Here `since` and `until` are the times of the reads.
          content: {application/json: {schema: {$ref: "#/components/schemas/Readers"}}}
        default: {$ref: "#/components/responses/problem"}
  /v1/log/key:
    get:
      summary: Get the key that checks the log's checkpoints
      responses:
        "200": {description: The verifier key of a signed note., content: {text/plain: {}}}
  /v1/log/{partition}/checkpoint:
    get:
      summary: Get a signed checkpoint that covers every acknowledged write
      parameters:
        - &partition {name: partition, in: path, required: true, schema: {type: integer}}
      responses:
        "200": {description: A C2SP checkpoint., content: {text/plain: {}}}
        default: {$ref: "#/components/responses/problem"}
  /v1/log/{partition}/consistency:
    get:
      summary: Prove that the log only grew between two sizes
      parameters:
        - *partition
        - {name: from, in: query, required: true, schema: {type: integer}}
        - {name: to, in: query, required: true, schema: {type: integer}}
      responses:
        "200": {description: "{proof}, as hashes in Base64.", content: {application/json: {}}}
        default: {$ref: "#/components/responses/problem"}
  /v1/ns/{namespace}/proof:
    get:
      summary: Prove that a winner's insert is in the log
      description: It takes a key and the options of a lookup, as /entry does.
      parameters:
        - $ref: "#/components/parameters/namespace"
      responses:
        "200": {description: "{partition, index, leaf, proof, checkpoint}", content: {application/json: {}}}
        default: {$ref: "#/components/responses/problem"}
  /v1/ns/{namespace}/runs:
    get:
      summary: List the runs that have some labels, the latest to begin first
      parameters:
        - $ref: "#/components/parameters/namespace"
        - $ref: "#/components/parameters/labels"
        - $ref: "#/components/parameters/page"
      responses:
        "200":
          description: "{runs, next}, each a RunView."
          content: {application/json: {}}
        default: {$ref: "#/components/responses/problem"}
  /v1/ns/{namespace}/runs/{run}:
    get:
      summary: Sum up what one run did
      parameters:
        - $ref: "#/components/parameters/namespace"
        - $ref: "#/components/parameters/run"
      responses:
        "200":
          description: The run. One that is not known is a 404.
          content: {application/json: {schema: {$ref: "#/components/schemas/RunView"}}}
        default: {$ref: "#/components/responses/problem"}
  /v1/ns/{namespace}/runs/{run}/hits:
    get:
      summary: List what a run was served
      parameters:
        - $ref: "#/components/parameters/namespace"
        - $ref: "#/components/parameters/run"
        - $ref: "#/components/parameters/page"
      responses:
        "200":
          description: "{hits, next}, each {id, shortcode, parts, digest, size, writer, writerRun, count, last}."
          content: {application/json: {}}
        default: {$ref: "#/components/responses/problem"}
  /v1/ns/{namespace}/runs/{run}/misses:
    get:
      summary: List a run's misses, and why each was one
      parameters:
        - $ref: "#/components/parameters/namespace"
        - $ref: "#/components/parameters/run"
        - $ref: "#/components/parameters/page"
      responses:
        "200":
          description: "{misses, next}, each {id, shortcode, parts, reason, invalidatedBy, scope, count, last}."
          content: {application/json: {}}
        default: {$ref: "#/components/responses/problem"}
  /v1/ns/{namespace}/runs/{run}/writes:
    get:
      summary: List a run's claims
      parameters:
        - $ref: "#/components/parameters/namespace"
        - $ref: "#/components/parameters/run"
        - $ref: "#/components/parameters/page"
      responses:
        "200":
          description: "{writes, next}, each {id, shortcode, parts, digest, size, lost, time}."
          content: {application/json: {}}
        default: {$ref: "#/components/responses/problem"}
  /v1/ns/{namespace}/runs/{run}/targets:
    get:
      summary: List the targets that a run looked up over gRPC
      parameters:
        - $ref: "#/components/parameters/namespace"
        - $ref: "#/components/parameters/run"
        - $ref: "#/components/parameters/page"
      responses:
        "200":
          description: "{targets, next}, each {target, mnemonic, hits, misses}."
          content: {application/json: {}}
        default: {$ref: "#/components/responses/problem"}
  /v1/ns/{namespace}/runs/{run}/graph:
    get:
      summary: Find the runs that one depended on, and those that depended on it
      parameters:
        - $ref: "#/components/parameters/namespace"
        - $ref: "#/components/parameters/run"
        - {name: depth, in: query, schema: {type: integer, minimum: 1, maximum: 10, default: 2}}
      responses:
        "200":
          description: The dependencies.
          content: {application/json: {schema: {$ref: "#/components/schemas/RunGraph"}}}
        default: {$ref: "#/components/responses/problem"}
  /v1/ns/{namespace}/outputs:
    get:
      summary: List the files that a build tool's entry stands for, and those on which its values differ
      parameters:
        - $ref: "#/components/parameters/namespace"
        - $ref: "#/components/parameters/parts"
        - $ref: "#/components/parameters/id"
      responses:
        "200":
          description: For Bazel, SCons, ccache, Gradle, Nx and Turborepo. Any other entry has no values.
          content: {application/json: {schema: {$ref: "#/components/schemas/EntryOutputs"}}}
        default: {$ref: "#/components/responses/problem"}
  /v1/sessions:
    post:
      summary: Start a session, with a token or an OIDC ID token as Bearer
      requestBody:
        content: {application/json: {schema: {$ref: "#/components/schemas/SessionRequest"}}}
      responses:
        "200":
          description: The session. It is a 503 while the issuer's keys cannot be had.
          content: {application/json: {schema: {$ref: "#/components/schemas/SessionView"}}}
        default: {$ref: "#/components/responses/problem"}
  /v1/sessions/env:
    post:
      summary: Start a session, and give each build tool's variables
      parameters:
        - $ref: "#/components/parameters/labels"
        - {name: namespace, in: query, schema: {type: string}}
        - {name: run, in: query, schema: {type: string}}
        - {name: ttl, in: query, schema: {$ref: "#/components/schemas/Duration"}}
        - {name: url, in: query, description: This server as the job reaches it., schema: {type: string}}
      responses:
        "200":
          description: Shell exports. A caller with no token gets the URLs alone.
          content: {text/plain: {}}
        default: {$ref: "#/components/responses/problem"}
  /env.sh:
    get: {summary: A script that finds a CI job's token and calls /v1/sessions/env, responses: {"200": {description: The script.}}}
  /v1/ns/{namespace}/stats:
    get:
      summary: Count a namespace's lookups
      parameters:
        - $ref: "#/components/parameters/namespace"
        - {name: since, in: query, schema: {$ref: "#/components/schemas/Time"}}
        - {name: until, in: query, schema: {$ref: "#/components/schemas/Time"}}
      responses:
        "200":
          description: By default, those of the last 24 hours.
          content: {application/json: {schema: {$ref: "#/components/schemas/Stats"}}}
        default: {$ref: "#/components/responses/problem"}
  /v1/ns/{namespace}/export:
    get:
      summary: Export one namespace
      parameters:
        - $ref: "#/components/parameters/namespace"
        - {name: until, in: query, schema: {$ref: "#/components/schemas/Time"}}
        - {name: withoutWriter, in: query, schema: {type: string}}
        - {name: archive, in: query, description: Replay the archive., schema: {type: boolean}}
      responses:
        "200":
          description: The archive.
          content: {application/x-tar: {}}
        default: {$ref: "#/components/responses/problem"}
  /v1/namespaces:
    get:
      summary: Say who the caller is, and what they may read
      parameters:
        - name: search
          in: query
          description: Also say where the selector matches any claim or redirect, or one that the caller could withdraw.
          schema: {enum: [any, standing]}
        - $ref: "#/components/parameters/parts"
        - $ref: "#/components/parameters/id"
        - $ref: "#/components/parameters/selector"
        - {name: wholeKey, in: query, description: The parts are all of a key's., schema: {type: boolean}}
      responses:
        "200":
          description: The namespaces that have an entry.
          content: {application/json: {schema: {$ref: "#/components/schemas/Namespaces"}}}
        default: {$ref: "#/components/responses/problem"}
  /v1/admin/verify:
    post:
      summary: Check the state against the log, and the blobs against their digests
      responses:
        "200":
          description: Lines of progress, and last a line with the state `digest`, the `contentDigest` and the `differences`.
          content: {application/jsonl: {}}
        default: {$ref: "#/components/responses/problem"}
  /v1/admin/export:
    get:
      summary: Export every namespace
      parameters:
        - {name: until, in: query, schema: {$ref: "#/components/schemas/Time"}}
        - {name: withoutWriter, in: query, schema: {type: string}}
        - {name: archive, in: query, description: Replay the archive., schema: {type: boolean}}
      responses:
        "200":
          description: The archive.
          content: {application/x-tar: {}}
        default: {$ref: "#/components/responses/problem"}
  /v1/admin/import/events:
    post:
      summary: Append one Avro file of an export
      parameters:
        - {name: check, in: query, description: Only ask whether the import may begin., schema: {type: boolean}}
      responses:
        "200":
          description: How many were new.
          content: {application/json: {schema: {$ref: "#/components/schemas/Imported"}}}
        default: {$ref: "#/components/responses/problem"}
  /v1/admin/import/horizon:
    post:
      summary: Give an imported ledger the horizon of its export
      parameters:
        - {name: at, in: query, required: true, schema: {$ref: "#/components/schemas/Time"}}
      responses:
        "200":
          description: Reads from before it are now refused.
          content: {application/json: {schema: {$ref: "#/components/schemas/Imported"}}}
        default: {$ref: "#/components/responses/problem"}
  /v1/usage:
    get:
      summary: Say what fills the disk, in bytes
      responses:
        "200":
          description: The whole server, and the namespaces that the caller may read.
          content: {application/json: {schema: {$ref: "#/components/schemas/DiskUsage"}}}
        default: {$ref: "#/components/responses/problem"}
  /v1/admin/import/blobs/{path}:
    put:
      summary: Store one blob of an export
      parameters:
        - {name: path, in: path, required: true, schema: {type: string}}
      responses:
        "200":
          description: Stored.
          content: {application/json: {schema: {$ref: "#/components/schemas/Imported"}}}
        default: {$ref: "#/components/responses/problem"}

  /ccache/{namespace}/{key}:
    summary: ccache's remote storage. The key may hold a slash.
    parameters: &namespaceAndKey
      - $ref: "#/components/parameters/namespace"
      - {name: key, in: path, required: true, schema: {type: string}}
    get: &toolGet
      responses:
        "200": {description: The bytes.}
        "404": {description: A miss.}
    put: &toolPut
      requestBody: {$ref: "#/components/requestBodies/bytes"}
      responses:
        "200": {description: "Accepted, conflicts and duplicates too."}
    delete:
      responses:
        "200": {description: Invalidated.}
  /gradle/{namespace}/{key}:
    summary: Gradle's build cache
    parameters: *namespaceAndKey
    get: *toolGet
    put: *toolPut
  /dav/{namespace}:
    summary: The root of a tree of any paths
    parameters:
      - $ref: "#/components/parameters/namespace"
    x-propfind:
      responses:
        "207": {description: "A folder, if the path ends in a slash, or else a file."}
    x-mkcol:
      responses:
        "201": {description: "Every folder exists."}
  /dav/{namespace}/{path}:
    summary: Any path, with slashes in it
    parameters:
      - $ref: "#/components/parameters/namespace"
      - {name: path, in: path, required: true, schema: {type: string}}
    get: *toolGet
    put: *toolPut
    delete:
      responses:
        "200": {description: "Invalidated."}
    x-propfind:
      responses:
        "207": {description: "A folder, if the path ends in a slash, or else a file."}
    x-mkcol:
      responses:
        "201": {description: "Every folder exists."}
  /dav/{namespace}/.sccache_check:
    summary: The file that sccache tries as it starts
    parameters:
      - $ref: "#/components/parameters/namespace"
    get:
      responses:
        "404": {description: "Always."}
    put:
      responses:
        "200": {description: "Always, and nothing is stored."}
  /dav/{namespace}/{path}/.sccache_check:
    summary: The same, in a folder
    parameters:
      - $ref: "#/components/parameters/namespace"
      - {name: path, in: path, required: true, schema: {type: string}}
    get:
      responses:
        "404": {description: "Always."}
    put:
      responses:
        "200": {description: "Always, and nothing is stored."}
  /nix/{namespace}/nix-cache-info:
    summary: A Nix binary cache's settings
    parameters:
      - $ref: "#/components/parameters/namespace"
    get:
      responses:
        "200": {description: "The settings."}
  /nix/{namespace}/{path}:
    summary: A narinfo, an archive, or another file of a Nix binary cache
    parameters:
      - $ref: "#/components/parameters/namespace"
      - {name: path, in: path, required: true, schema: {type: string}}
    get: *toolGet
    put: *toolPut
  /actions/{namespace}/blobs/entry:
    summary: A signed URL of the Actions cache, whose authority is its `sig`
    parameters:
      - $ref: "#/components/parameters/namespace"
    get: *toolGet
    put:
      responses:
        "201": {description: "The whole entry, a block, or the list of blocks was stored."}
  /actions/{namespace}/_apis/artifactcache/cache:
    summary: Version 1 of the Actions cache. Looks up `keys` and `version`.
    parameters:
      - $ref: "#/components/parameters/namespace"
    get:
      responses:
        "200": {description: "{cacheKey, scope, archiveLocation}"}
        "204": {description: "A miss."}
  /actions/{namespace}/_apis/artifactcache/caches:
    summary: Reserves a key
    parameters:
      - $ref: "#/components/parameters/namespace"
    post:
      responses:
        "201": {description: "{cacheId}"}
        "409": {description: "It is taken."}
  /actions/{namespace}/_apis/artifactcache/caches/{id}:
    summary: Uploads a range, and commits
    parameters:
      - $ref: "#/components/parameters/namespace"
      - {name: id, in: path, required: true, schema: {type: string}}
    patch:
      responses:
        "204": {description: "Stored."}
    post:
      responses:
        "204": {description: "Inserted."}
  /actions/{namespace}/twirp/github.actions.results.api.v1.CacheService/GetCacheEntryDownloadURL:
    summary: Version 2 of the Actions cache, in JSON or protobuf
    parameters:
      - $ref: "#/components/parameters/namespace"
    post:
      responses:
        "200": {description: "{ok, signed_download_url, matched_key}"}
  /actions/{namespace}/twirp/github.actions.results.api.v1.CacheService/CreateCacheEntry:
    summary: Version 2 of the Actions cache, in JSON or protobuf
    parameters:
      - $ref: "#/components/parameters/namespace"
    post:
      responses:
        "200": {description: "{ok, signed_upload_url, message}"}
  /actions/{namespace}/twirp/github.actions.results.api.v1.CacheService/FinalizeCacheEntryUpload:
    summary: Version 2 of the Actions cache, in JSON or protobuf
    parameters:
      - $ref: "#/components/parameters/namespace"
    post:
      responses:
        "200": {description: "{ok, entry_id}"}
  /twirp/github.actions.results.api.v1.CacheService/GetCacheEntryDownloadURL:
    summary: The same, in the session's namespace or else `default`
    post:
      responses:
        "200": {description: "{ok, signed_download_url, matched_key}"}
  /twirp/github.actions.results.api.v1.CacheService/CreateCacheEntry:
    summary: The same, in the session's namespace or else `default`
    post:
      responses:
        "200": {description: "{ok, signed_upload_url, message}"}
  /twirp/github.actions.results.api.v1.CacheService/FinalizeCacheEntryUpload:
    summary: The same, in the session's namespace or else `default`
    post:
      responses:
        "200": {description: "{ok, entry_id}"}
  /maven/{namespace}/{format}/{group}/{artifact}/{hash}/{file}:
    summary: Maven's build cache extension
    parameters:
      - $ref: "#/components/parameters/namespace"
      - {name: format, in: path, required: true, schema: {type: string}}
      - {name: group, in: path, required: true, schema: {type: string}}
      - {name: artifact, in: path, required: true, schema: {type: string}}
      - {name: hash, in: path, required: true, schema: {type: string}}
      - {name: file, in: path, required: true, schema: {type: string}}
    get: *toolGet
    put: *toolPut
  /nx/{namespace}/v1/cache/{key}:
    summary: Nx's self-hosted cache
    parameters: *namespaceAndKey
    get:
      responses:
        "200": {description: The archive.}
        "401": {description: The token is not known.}
        "404": {description: "A miss, or any other refusal, whose usual status is in X-Ledger-Refused."}
    put:
      requestBody: {$ref: "#/components/requestBodies/bytes"}
      responses:
        "200": {description: "Accepted, conflicts and duplicates too."}
        "403": {description: "Any refusal, whose usual status is in X-Ledger-Refused."}
  /turbo/{namespace}/v8/artifacts/{key}:
    summary: Turborepo's remote cache. The `slug` or `teamId` in the query is the part `team`.
    parameters: *namespaceAndKey
    get: *toolGet
    put: *toolPut
    options: &preflight {responses: {"200": {description: The headers that a request may have.}}}
  /turbo/{namespace}/v8/artifacts/status:
    parameters: &namespaceOnly
      - $ref: "#/components/parameters/namespace"
    get: {responses: {"200": {description: Caching is enabled.}}}
  /turbo/{namespace}/v8/artifacts/events:
    parameters: *namespaceOnly
    post: {responses: {"200": {description: Accepted and dropped.}}}
  /turbo/{namespace}/v8/artifacts:
    summary: "Takes {hashes}, and gives each one's {size, taskDurationMs, tag, sha, dirtyHash}, or null."
    parameters: *namespaceOnly
    post: {responses: {"200": {description: An object with a member for each hash.}}}
    options: *preflight
  /bazel/{namespace}/{path}:
    summary: Bazel's HTTP cache. The path is [INSTANCE/]ac/HASH or [INSTANCE/]cas/HASH.
    parameters:
      - $ref: "#/components/parameters/namespace"
      - {name: path, in: path, required: true, schema: {type: string}}
    get: *toolGet
    put: *toolPut
  /bazel/{namespace}/status:
    parameters: *namespaceOnly
    get: {responses: {"200": {description: "The blob store's CurrSize, MaxSize and NumFiles."}}}
  /shacache/{namespace}:
    parameters: *namespaceOnly
    post:
      requestBody: {$ref: "#/components/requestBodies/bytes"}
      responses: {"201": {description: The SHA-512 of the bytes in hex.}}
  /shacache/{namespace}/{key}:
    parameters: *namespaceAndKey
    get: *toolGet
  /shadir/{namespace}/{key}:
    parameters: *namespaceAndKey
    get: {responses: {"200": {description: "[metadata, signature] pairs, the best first."}, "404": {description: None.}}}
    put: &shadirPut
      requestBody: {description: "One [metadata, signature] pair.", content: {application/json: {}}}
      responses: {"201": {description: Recorded.}}
    post: *shadirPut

  /triggers/{namespace}:
    parameters: *namespaceOnly
    get:
      summary: The trigger section of a pipeline file at a commit, fetched from its source on a miss
      parameters:
        - {name: repo, in: query, required: true, schema: {type: string}}
        - {name: commit, in: query, required: true, schema: {type: string}}
        - {name: path, in: query, required: true, schema: {type: string}}
      responses:
        "200": {description: "`{repo, commit, path, found, triggers}`. An absent file has `found: false`."}
        default: {$ref: "#/components/responses/problem"}
  /hooks/{namespace}/github:
    summary: GitHub's push webhook, verified by X-Hub-Signature-256
    parameters: *namespaceOnly
    post: &hook
      requestBody: {content: {application/json: {}, application/x-www-form-urlencoded: {}}}
      responses:
        "200": {description: "`{repo, before, after, decisions: [{path, redirect, reason, detail, to}], ignored}`"}
        default: {$ref: "#/components/responses/problem"}
  /hooks/{namespace}/gitlab:
    summary: GitLab's push webhook, verified by X-Gitlab-Token
    parameters: *namespaceOnly
    post: *hook
  /:
    get: {responses: {"200": {description: The console.}}}
  /healthz:
    get: {responses: {"200": {description: The process answers.}}}
  /readyz:
    get:
      responses:
        "200": {description: Every partition can be read up to the end of the log.}
        "503": {$ref: "#/components/responses/problem"}
  /metrics:
    get: {responses: {"200": {description: Prometheus's text format.}}}
  /openapi.yaml:
    get: {responses: {"200": {description: This document.}}}

components:
  securitySchemes:
    bearer: {type: http, scheme: bearer}
    basic: {type: http, scheme: basic, description: The token is the password.}
  parameters:
    namespace:
      {name: namespace, in: path, required: true, schema: {type: string, pattern: "^[a-z0-9][a-z0-9._-]{0,62}$"}}
    id:
      {name: id, in: query, description: An id or a shortcode., schema: {type: string}}
    parts:
      name: parts
      in: query
      schema: {type: object, patternProperties: {"^part\\.": {type: string}}}
    run:
      {name: run, in: path, required: true, schema: {type: string}}
    labels:
      name: labels
      in: query
      schema: {type: object, patternProperties: {"^label\\.": {type: string}}}
    lookup:
      name: lookup
      in: query
      schema:
        type: object
        patternProperties: {"^attr\\.": {type: string}}
        properties:
          at: {$ref: "#/components/schemas/Time"}
          minWriters: {type: integer, minimum: 1, maximum: 16}
          reviewedOnly: {type: boolean}
          allowStale: {type: boolean}
          trust: {type: string, description: "Certificates, each as DER in Base64, with commas between."}
          minSigners: {type: integer, minimum: 1}
    insert:
      name: insert
      in: query
      schema:
        type: object
        patternProperties: {"^(attr|label)\\.": {type: string}}
        properties:
          ttl: {$ref: "#/components/schemas/Duration"}
          mode: {enum: [keep-first, replace]}
          verdict: {enum: [pass, investigate]}
          lease: {type: integer, description: A fencing token.}
          expiresAt: {$ref: "#/components/schemas/Time"}
          signature: {type: string, description: "Base64, with commas between several. Each covers expiresAt."}
          expect: {type: string, description: "A digest, or `none`."}
    selector:
      name: selector
      in: query
      schema:
        type: object
        patternProperties: {"^label\\.": {type: string}}
        properties:
          writer: {type: string}
          run: {type: string}
          digest: {$ref: "#/components/schemas/Digest"}
          since: {$ref: "#/components/schemas/Time"}
          until: {$ref: "#/components/schemas/Time"}
    page:
      name: page
      in: query
      description: A page can be short and still have a `next`.
      schema:
        type: object
        properties:
          limit: {type: integer, minimum: 1, maximum: 1000, default: 100}
          next: {type: string}
  requestBodies:
    bytes: {content: {application/octet-stream: {}}}
  responses:
    problem:
      description: An error. A 503 has Retry-After.
      content: {application/problem+json: {schema: {$ref: "#/components/schemas/Problem"}}}
    written:
      description: The write is durable and applied.
      content: {application/json: {schema: {$ref: "#/components/schemas/Written"}}}
    entries:
      description: Entries.
      content: {application/json: {schema: {$ref: "#/components/schemas/Entries"}}}
    events:
      description: Events.
      content: {application/json: {schema: {$ref: "#/components/schemas/Events"}}}
  schemas:
    Id: {type: [string, "null"], pattern: "^[0-9a-f]{64}$"}
    Digest: {type: [string, "null"], pattern: "^sha256:[0-9a-f]{64}$"}
    Time: {type: [string, "null"], format: date-time}
    Duration: {type: string, pattern: "^([0-9]+(ms|s|m|h|d))+$"}
    Text: {type: [string, "null"]}
    Pairs: {type: [object, "null"], additionalProperties: {type: string}}
    VerifiedNames: {type: array, items: {type: string}, description: "The labels that an identity provider vouched for, and `run` if it vouched for that."}
    Status: {enum: [hit, stale, miss]}
    Reason: {enum: [absent, invalidated, evicted, no-match, untrusted, dangling, loop, null]}
    Outcome:
      enum: [stored, confirmed, duplicate, conflict, replaced, fenced, mismatch, applied, unknown, loop,
             granted, held, present, released]
    Problem:
      properties:
        title: {type: string}
        status: {type: integer}
        detail: {type: string}
        field: {type: string}
        candidates: {type: array, items: {type: string}}
        id: {$ref: "#/components/schemas/Id"}
        outcome: {$ref: "#/components/schemas/Outcome"}
        digest: {$ref: "#/components/schemas/Digest"}
    Written:
      properties:
        id: {$ref: "#/components/schemas/Id"}
        outcome: {$ref: "#/components/schemas/Outcome"}
        digest: {$ref: "#/components/schemas/Digest"}
        to: {$ref: "#/components/schemas/Id"}
        time: {$ref: "#/components/schemas/Time"}
    Miss:
      properties:
        id: {$ref: "#/components/schemas/Id"}
        status: {$ref: "#/components/schemas/Status"}
        reason: {$ref: "#/components/schemas/Reason"}
    Act:
      type: [object, "null"]
      properties:
        actor: {type: string}
        time: {$ref: "#/components/schemas/Time"}
        note: {$ref: "#/components/schemas/Text"}
    ClaimView:
      type: [object, "null"]
      properties:
        digest: {$ref: "#/components/schemas/Digest"}
        size: {type: integer}
        writer: {type: string}
        run: {$ref: "#/components/schemas/Text"}
        labels: {$ref: "#/components/schemas/Pairs"}
        verified: {$ref: "#/components/schemas/VerifiedNames"}
        scope: {$ref: "#/components/schemas/Text"}
        attributes: {$ref: "#/components/schemas/Pairs"}
        createdAt: {$ref: "#/components/schemas/Time"}
        expiresAt: {$ref: "#/components/schemas/Time"}
        verdict: {enum: [pass, investigate]}
        reviewed: {type: boolean}
        alert: {type: boolean}
        promoted: {type: boolean}
        lost:
          enum: [invalidated, evicted, out-of-scope, no-match, unsigned, too-few-writers, unreviewed,
                 expired, outranked, null]
        review: {$ref: "#/components/schemas/Act"}
        withdrawal: {$ref: "#/components/schemas/Act"}
        signatures: {type: array, items: {$ref: "#/components/schemas/Signature"}}
    Signature:
      properties:
        statement: {$ref: "#/components/schemas/Text"}
        expiresAt: {$ref: "#/components/schemas/Time"}
        bytes: {type: string, contentEncoding: base64}
    SignRequest:
      required: [id, digest, signature]
      properties:
        id: {type: string, description: An id or a shortcode.}
        digest: {$ref: "#/components/schemas/Digest"}
        attributes: {$ref: "#/components/schemas/Pairs"}
        expiresAt: {$ref: "#/components/schemas/Time"}
        signature: {type: string, contentEncoding: base64}
    RedirectView:
      type: [object, "null"]
      properties:
        to: {$ref: "#/components/schemas/Id"}
        parts: {$ref: "#/components/schemas/Pairs"}
        writer: {type: string}
        createdAt: {$ref: "#/components/schemas/Time"}
        withdrawal: {$ref: "#/components/schemas/Act"}
    EntryView:
      properties:
        id: {$ref: "#/components/schemas/Id"}
        shortcode: {$ref: "#/components/schemas/Text"}
        parts: {$ref: "#/components/schemas/Pairs"}
        status: {$ref: "#/components/schemas/Status"}
        reason: {$ref: "#/components/schemas/Reason"}
        alert: {type: boolean}
        via: {type: array, items: {$ref: "#/components/schemas/Id"}}
        winner: {$ref: "#/components/schemas/ClaimView"}
        claims: {type: array, items: {$ref: "#/components/schemas/ClaimView"}}
        redirect: {$ref: "#/components/schemas/RedirectView"}
        value: {type: string, contentEncoding: base64}
    Entries:
      properties:
        entries: {type: array, items: {$ref: "#/components/schemas/EntryView"}}
        next: {$ref: "#/components/schemas/Text"}
    Selector:
      properties:
        id: {$ref: "#/components/schemas/Id"}
        parts: {$ref: "#/components/schemas/Pairs"}
        writer: {$ref: "#/components/schemas/Text"}
        labels: {$ref: "#/components/schemas/Pairs"}
        run: {$ref: "#/components/schemas/Text"}
        digest: {$ref: "#/components/schemas/Digest"}
        since: {$ref: "#/components/schemas/Time"}
        until: {$ref: "#/components/schemas/Time"}
    EventView:
      properties:
        type: {enum: [insert, invalidate, reviewed, redirect, lease, evict, sign]}
        time: {$ref: "#/components/schemas/Time"}
        actor: {type: string}
        outcome: {$ref: "#/components/schemas/Outcome"}
        eventId: {type: string}
        run: {type: string}
        labels: {$ref: "#/components/schemas/Pairs"}
        verified: {$ref: "#/components/schemas/VerifiedNames"}
        scope: {type: string}
        id: {$ref: "#/components/schemas/Id"}
        parts: {$ref: "#/components/schemas/Pairs"}
        digest: {$ref: "#/components/schemas/Digest"}
        attributes: {$ref: "#/components/schemas/Pairs"}
        mode: {enum: [keep-first, replace]}
        selector: {$ref: "#/components/schemas/Selector"}
        to: {$ref: "#/components/schemas/Id"}
        action: {enum: [acquire, refresh, renew, release, revoke, purge]}
        note: {type: string}
    Events:
      properties:
        events: {type: array, items: {$ref: "#/components/schemas/EventView"}}
        next: {$ref: "#/components/schemas/Text"}
        resume: {type: string}
        horizon: {$ref: "#/components/schemas/Time"}
    DiskUsage:
      properties:
        total: {type: integer}
        blobs: {type: integer}
        log: {type: integer}
        state: {type: integer}
        trail: {type: integer}
        snapshots: {type: integer}
        other: {type: integer}
        budget: {type: [integer, "null"]}
        horizon: {$ref: "#/components/schemas/Time"}
        trailSince: {$ref: "#/components/schemas/Time"}
        namespaces:
          type: array
          items:
            properties:
              name: {type: string}
              bytes: {type: integer, description: Of its blobs and its inline values.}
              blobs: {type: integer}
              entries: {type: integer}
              tools:
                type: array
                items:
                  properties:
                    tool: {type: string}
                    bytes: {type: integer, description: Of the values of its standing claims.}
                    entries: {type: integer}
    KeyRequest:
      properties:
        parts: {$ref: "#/components/schemas/Pairs"}
        id: {type: string, description: An id or a shortcode.}
    LookupsRequest:
      properties:
        keys: {type: array, maxItems: 1000, items: {$ref: "#/components/schemas/KeyRequest"}}
    InvalidationRequest:
      properties:
        id: {type: string, description: An id or a shortcode.}
        parts: {$ref: "#/components/schemas/Pairs"}
        writer: {type: string}
        run: {type: string}
        digest: {$ref: "#/components/schemas/Digest"}
        since: {$ref: "#/components/schemas/Time"}
        until: {$ref: "#/components/schemas/Time"}
        labels: {$ref: "#/components/schemas/Pairs"}
        cascade: {type: boolean, description: Also withdraw what runs wrote after they were served any of it.}
        all: {type: boolean, description: Needed when nothing else narrows the selector.}
        reason: {type: string}
        dryRun: {type: boolean}
        purge: {type: boolean, description: Also delete the blobs.}
        count: {type: boolean, description: "Change nothing, and answer with Matches, or for a purge with PurgeCount."}
    Matches:
      properties:
        matched: {type: integer, description: Keys.}
        claims: {type: integer}
        withdrawn: {type: integer, description: Claims that match and no longer stand.}
        complete: {type: boolean, description: "False if counting stopped, after about 1,000 keys or 2 seconds."}
    PurgeCount:
      properties:
        values: {type: integer, description: "Inserts that match, whether or not their claims stand."}
        complete: {type: boolean, description: False if counting stopped after 5 seconds.}
    Purged:
      properties:
        outcome: {$ref: "#/components/schemas/Outcome"}
        time: {$ref: "#/components/schemas/Time"}
        blobs: {type: integer, description: Blobs deleted.}
        inline: {type: integer, description: Values whose bytes stay in the log.}
    Preview:
      properties:
        matched: {type: integer, description: Keys.}
        claims: {type: integer}
        complete: {type: boolean, description: False if counting stopped after 45 seconds.}
        sample: {type: array, items: {$ref: "#/components/schemas/EntryView"}}
        readers: {type: array, items: {$ref: "#/components/schemas/ReaderView"}}
        moreReaders: {type: boolean}
        runs: {type: array, description: "Of a cascade: {run, generation, actor, through, since, claims}"}
        untraceable: {type: array, description: "Of a cascade: {kind, detail}"}
    Cascade:
      properties:
        outcome: {$ref: "#/components/schemas/Outcome"}
        time: {$ref: "#/components/schemas/Time"}
        runs: {type: array, description: "{run, generation, actor, through, since, claims}"}
        untraceable: {type: array, description: "{kind, detail}"}
    SessionRequest:
      properties:
        namespace: {type: string}
        run: {type: string}
        labels: {$ref: "#/components/schemas/Pairs"}
        ttl: {$ref: "#/components/schemas/Duration"}
    SessionView:
      properties:
        token: {type: string}
        expiresAt: {$ref: "#/components/schemas/Time"}
        actor: {type: string}
        run: {type: string}
        scope: {$ref: "#/components/schemas/Text"}
        namespace: {type: string}
        labels: {$ref: "#/components/schemas/Pairs"}
        verified: {$ref: "#/components/schemas/VerifiedNames"}
    RunView:
      properties:
        run: {type: string}
        actors: {type: array, items: {type: string}}
        labels: {$ref: "#/components/schemas/Pairs"}
        verified: {$ref: "#/components/schemas/VerifiedNames"}
        first: {$ref: "#/components/schemas/Time"}
        last: {$ref: "#/components/schemas/Time"}
        hits: {type: integer}
        misses: {type: integer}
        missesByReason: {type: object, additionalProperties: {type: integer}}
        writes: {type: integer, description: "Its claims, withdrawn ones included."}
        bytesServed: {type: integer}
        timeSaved: {type: [object, "null"], description: "{millis, reported, observed}, the last two each {millis, hits}"}
    RunGraph:
      properties:
        upstream: {type: array, description: "{from, to, hits, depth}"}
        downstream: {type: array, description: "{from, to, hits, depth}"}
        complete: {type: boolean, description: "False if a side had more than 1,000 edges."}
    EntryOutputs:
      properties:
        values: {type: array, description: "{digest, size, count, outputs, complete}, each output {path, size, hash}"}
        differing: {type: array, items: {type: string}}
    ReviewRequest:
      required: [id]
      properties:
        id: {type: string, description: An id or a shortcode.}
        digest: {$ref: "#/components/schemas/Digest"}
        note: {type: string}
        revoke: {type: boolean}
    RedirectRequest:
      required: [from, to]
      properties:
        from: {$ref: "#/components/schemas/KeyRequest"}
        to: {$ref: "#/components/schemas/KeyRequest"}
    LeaseRequest:
      required: [parts]
      properties:
        parts: {$ref: "#/components/schemas/Pairs"}
        attributes: {$ref: "#/components/schemas/Pairs"}
        ttl: {$ref: "#/components/schemas/Duration"}
        wait: {$ref: "#/components/schemas/Duration"}
        lease: {type: integer, description: The token of the lease to renew or release.}
        release: {type: boolean}
        refresh: {type: boolean, description: Acquire even though a value is present.}
    LeaseView:
      properties:
        id: {$ref: "#/components/schemas/Id"}
        outcome: {$ref: "#/components/schemas/Outcome"}
        lease: {type: [integer, "null"], description: The fencing token.}
        holder: {$ref: "#/components/schemas/Text"}
        expiresAt: {$ref: "#/components/schemas/Time"}
    Needs:
      properties:
        digests: {type: array, items: {type: string}}
    ReaderView:
      properties:
        actor: {type: string}
        run: {$ref: "#/components/schemas/Text"}
        id: {$ref: "#/components/schemas/Id"}
        digest: {$ref: "#/components/schemas/Digest"}
        writer: {type: string}
        count: {type: integer}
        last: {$ref: "#/components/schemas/Time"}
    Readers:
      properties:
        readers: {type: array, items: {$ref: "#/components/schemas/ReaderView"}}
        next: {$ref: "#/components/schemas/Text"}
    Stats:
      properties:
        since: {$ref: "#/components/schemas/Time"}
        until: {$ref: "#/components/schemas/Time"}
        step: {$ref: "#/components/schemas/Duration"}
        tools: {type: array, description: "{namespace, tool, hits, stale, misses: {REASON: n}, bytes}"}
        series: {type: array, description: "{time, hits, misses}, for each step that had lookups"}
    Namespaces:
      properties:
        actor: {type: string}
        scope: {$ref: "#/components/schemas/Text"}
        open: {type: boolean}
        namespaces: {type: array, description: "{name, role}"}
        accessTrail: {type: boolean, description: Whether lookups are recorded.}
        warnings: {type: array, items: {type: string}, description: "About this node's configuration, for an admin of `*`."}
        search: {type: object, description: "{matching, complete}. It stops after 5 seconds, with `complete: false`."}
    Imported:
      properties:
        events: {type: integer}
