# Fails the pipeline while a dependency's Hipcheck report says Investigate and is unreviewed.
# The job's image needs git, hc and cacheledger. Set CACHELEDGER_URL and a masked CACHELEDGER_TOKEN
# in the project's CI/CD variables.
dependency-reports:
  stage: test
  variables:
    HIPCHECK_POLICY: Hipcheck.kdl
    HIPCHECK_TARGETS: targets.txt
  script:
    - cacheledger report check --policy="$HIPCHECK_POLICY" --targets="$HIPCHECK_TARGETS"
