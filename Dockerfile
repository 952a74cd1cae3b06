FROM rust:1.95-slim-bookworm AS build
WORKDIR /source
COPY . .
RUN cargo build --release --locked && strip target/release/orgtree

FROM debian:bookworm-slim
# The roots that the certificates of an OpenID provider and of webhooks' receivers are checked against.
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /source/target/release/orgtree /usr/local/bin/
COPY deploy/healthcheck /usr/local/bin/
# Without ORGTREE_DATABASE_URL, the SQLite file is made here.
RUN install --directory --owner 10001 --group 10001 /data
WORKDIR /data
USER 10001:10001
ENV ORGTREE_LISTEN=0.0.0.0:8000 ORGTREE_LOG_FORMAT=json
EXPOSE 8000
HEALTHCHECK --interval=5s --timeout=8s --start-period=60s CMD ["healthcheck"]
ENTRYPOINT ["orgtree"]
CMD ["serve"]
