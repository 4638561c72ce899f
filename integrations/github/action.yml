name: cacheledger
description: Starts a session for the job, and points its build tools at the cache. If that fails, the job goes on without one.
inputs:
  url:
    description: The server.
    required: true
  namespace:
    description: The namespace to use.
    default: default
  audience:
    description: That of the server's `oidc` setting. The job needs the permission `id-token`.
    default: cacheledger
  token:
    description: A token of the server's, for a job that has no ID token.
    default: ""
runs:
  using: composite
  steps:
    - shell: bash
      run: '"$GITHUB_ACTION_PATH/setup.sh"'
      env:
        CACHELEDGER_URL: ${{ inputs.url }}
        CACHELEDGER_NAMESPACE: ${{ inputs.namespace }}
        CACHELEDGER_AUDIENCE: ${{ inputs.audience }}
        CACHELEDGER_TOKEN: ${{ inputs.token }}
