#!/bin/sh
# Bazel's --credential_helper takes a program, but no arguments for it.
exec cacheledger credential-helper "$@"
