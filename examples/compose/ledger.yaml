# Both nodes of docker-compose.yml read this file.
# These tokens and keys are PUBLIC: anyone who has seen this repository knows them.
# Replace them, with `cacheledger token`, before anybody else can reach a node.
topicPrefix: compose
tokens:
  - name: ci # public-sample-ci
    sha256: 77caaca5b1ea7940eaa92f24a91aa104f46c52767e8217880f0d913c550749a5
    grants: {"*": write}
  - name: operator # public-sample-operator
    sha256: e9b8d1ce032558e9930018ab9e5f62c04313cd9a1aac83057ba3ade4e7e66e20
    grants: {"*": admin}
s3:
  bucket: cacheledger
  endpoint: http://s3:9000
  region: us-east-1
  cacheSize: 1GiB
  accessKey: public-sample-access
  secretKey: public-sample-secret
