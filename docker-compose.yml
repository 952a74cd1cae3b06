# PostgreSQL for an orgtree that runs on this host. See docs/configuration.md.
services:
  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_DB: orgtree
      POSTGRES_USER: orgtree
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose a password for the database}
    ports:
      - "127.0.0.1:${POSTGRES_PORT:-5432}:5432"
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, because the server that initialises a new volume answers on the socket only.
      test: ["CMD", "pg_isready", "--host=127.0.0.1", "--username=orgtree", "--dbname=orgtree"]
      interval: 5s
      timeout: 3s
      retries: 12

volumes:
  postgres:
