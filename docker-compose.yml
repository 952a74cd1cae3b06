# PostgreSQL, two replicas of orgtree, and nginx in front. See docs/deploying.md.
x-replica: &replica
  build: .
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  # A write may wait 30 seconds for its turn, and is then finished.
  stop_grace_period: 60s
  depends_on:
    postgres:
      condition: service_healthy
  environment:
    ORGTREE_DATABASE_URL: postgres://orgtree@postgres/orgtree
    # Apart from the URL, in which some characters would need escaping.
    PGPASSWORD: ${POSTGRES_PASSWORD:?choose a password for the database}
    # A replica does not start unless it has the secret, or the issuer and the audience.
    ORGTREE_JWT_SECRET: ${ORGTREE_JWT_SECRET:-}
    ORGTREE_OIDC_ISSUER: ${ORGTREE_OIDC_ISSUER:-}
    ORGTREE_OIDC_AUDIENCE: ${ORGTREE_OIDC_AUDIENCE:-}
    ORGTREE_OIDC_AUDIENCE_CLAIM: ${ORGTREE_OIDC_AUDIENCE_CLAIM:-}
    ORGTREE_OIDC_SUBJECT_CLAIM: ${ORGTREE_OIDC_SUBJECT_CLAIM:-}
    # With a client, the console and the playground sign users in at the issuer.
    ORGTREE_OIDC_CLIENT_ID: ${ORGTREE_OIDC_CLIENT_ID:-}
    ORGTREE_OIDC_SCOPE: ${ORGTREE_OIDC_SCOPE:-}
    ORGTREE_OIDC_AUDIENCE_PARAMETER: ${ORGTREE_OIDC_AUDIENCE_PARAMETER:-}
    ORGTREE_OPERATORS: ${ORGTREE_OPERATORS:?name the subjects who may create organizations}
    ORGTREE_CORS_ORIGINS: ${ORGTREE_CORS_ORIGINS:-}
    ORGTREE_WEBHOOK_ALLOW: ${ORGTREE_WEBHOOK_ALLOW:-}
  healthcheck:
    test: ["CMD", "healthcheck"]
    interval: 5s
    timeout: 8s
    start_period: 60s

services:
  postgres:
    image: postgres:15
    restart: unless-stopped
    stop_grace_period: 60s
    environment:
      POSTGRES_DB: orgtree
      POSTGRES_USER: orgtree
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose a password for the database}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, because the server that initialises a new volume answers on the socket only.
      test: ["CMD", "pg_isready", "--host=127.0.0.1", "--username=orgtree", "--dbname=orgtree"]
      interval: 5s
      timeout: 3s
      retries: 12

  replica-1: *replica
  replica-2: *replica

  proxy:
    image: nginx:stable-alpine
    restart: unless-stopped
    user: nginx
    read_only: true
    cap_drop: [ALL]
    tmpfs: [/tmp]
    entrypoint: ["nginx", "-e", "stderr", "-p", "/tmp", "-c", "/etc/orgtree/nginx.conf"]
    stop_grace_period: 35s
    depends_on:
      replica-1:
        condition: service_healthy
      replica-2:
        condition: service_healthy
    ports:
      - "${ORGTREE_PUBLISH:-127.0.0.1:8000}:8080"
    volumes:
      - ./deploy:/etc/orgtree:ro
    healthcheck:
      test: ["CMD", "wget", "-q", "-O", "/dev/null", "http://127.0.0.1:8080/readyz"]
      interval: 5s
      timeout: 8s

volumes:
  postgres:
