name: cacheledger report gate
description: Checks dependencies with Hipcheck through a shared cache, and fails on reports that need a review.

inputs:
  url:
    description: The cacheledger server.
    required: true
  policy:
    description: The Hipcheck policy file.
    required: true
  targets:
    description: Local repositories or git URLs, one on each line, each with an optional ref after it.
  targets-file:
    description: A file of such lines.
  ref:
    description: The ref of each target that names none. By default HEAD.
  token:
    description: A token with the write role.
  namespace:
    description: The namespace of the reports.
  reviewed:
    description: The file of reviewed ids. By default reviewed.txt, if there is one.
  jobs:
    description: How many targets are analysed at a time.
  hc:
    description: The path of Hipcheck, if it is not on the PATH.
  cacheledger:
    description: The path of cacheledger, if it is not on the PATH.

runs:
  using: composite
  steps:
    # Inputs reach the script as variables, so nothing in them is ever run as shell code.
    - shell: bash
      run: '"$GITHUB_ACTION_PATH/check.sh"'
      env:
        INPUT_URL: ${{ inputs.url }}
        INPUT_POLICY: ${{ inputs.policy }}
        INPUT_TARGETS: ${{ inputs.targets }}
        INPUT_TARGETS_FILE: ${{ inputs.targets-file }}
        INPUT_REF: ${{ inputs.ref }}
        INPUT_TOKEN: ${{ inputs.token }}
        INPUT_NAMESPACE: ${{ inputs.namespace }}
        INPUT_REVIEWED: ${{ inputs.reviewed }}
        INPUT_JOBS: ${{ inputs.jobs }}
        INPUT_HC: ${{ inputs.hc }}
        INPUT_CACHELEDGER: ${{ inputs.cacheledger }}
