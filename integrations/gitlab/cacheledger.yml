# A job that extends this gets a session, and its build tools are pointed at the cache. It needs curl, and the variables
# CACHELEDGER_URL and CACHELEDGER_NAMESPACE. If there is no session to be had, the job goes on without a cache.
.cacheledger:
  id_tokens:
    CACHELEDGER_ID_TOKEN:
      aud: cacheledger
  before_script:
    # GitLab cannot mask a secret that is made during a job, so the shell must not trace this.
    - set +x
    - eval "$(curl -fsS --max-time 20 "${CACHELEDGER_URL%/}/env.sh" | sh)"
