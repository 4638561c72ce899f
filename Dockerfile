FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /source
COPY . .
RUN mvn -B -q -Dmaven.test.skip=true -Ddistribution.formats=dir -pl cli -am package \
    && mv cli/target/cacheledger-[0-9]*/cacheledger-* /opt/cacheledger

FROM eclipse-temurin:17-jre AS base
RUN apt-get update \
    && apt-get install -y --no-install-recommends curl \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --user-group --no-create-home cacheledger \
    && install -d -o cacheledger -g cacheledger /data
USER 10001:10001
WORKDIR /data

# The S3 server of docker-compose.yml: the same jar that the tests run.
FROM build AS s3proxy
RUN mvn -B -q -pl schemas,blob-store process-test-resources

FROM base AS s3
COPY --from=s3proxy /source/blob-store/target/s3proxy.jar /opt/s3proxy.jar
# Each folder is a bucket.
RUN mkdir /data/cacheledger
VOLUME /data
ENTRYPOINT ["java", "-Xmx256m", "-jar", "/opt/s3proxy.jar"]

FROM base AS node
COPY --from=build /opt/cacheledger /opt/cacheledger
ENV PATH=/opt/cacheledger/bin:$PATH
VOLUME /data
EXPOSE 7070
HEALTHCHECK --interval=10s --timeout=10s --start-period=2m \
    CMD ["curl", "--fail", "--silent", "--output", "/dev/null", "http://127.0.0.1:7070/readyz"]
ENTRYPOINT ["cacheledger"]
CMD ["serve", "--data", "/data", "--host", "0.0.0.0", "--config", "/etc/cacheledger/ledger.yaml"]
