# export DUSTCART_TOKEN=$(openssl rand -hex 32)
# docker compose -f deploy/compose.yaml up -d --scale worker=4
x-dustcart: &dustcart
  image: ${DUSTCART_IMAGE:-dustcart}
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  coordinator:
    <<: *dustcart
    build:
      context: ..
      dockerfile: deploy/Dockerfile
      # For Docker's classic builder; see the Dockerfile.
      args: {BINARY: Cargo.toml}
    command: [coordinator, --listen, "0.0.0.0:7420"]
    environment:
      DUSTCART_TOKEN: ${DUSTCART_TOKEN:?set it to a long random string}
    ports: ["127.0.0.1:${DUSTCART_PORT:-7420}:7420"]
    volumes: ["state:/state"]
    healthcheck:
      test: [CMD, /usr/local/bin/dustcart, jobs, list]
      interval: 30s

  worker:
    <<: *dustcart
    command: [worker, --coordinator, "http://coordinator:7420"]
    environment:
      DUSTCART_TOKEN: ${DUSTCART_TOKEN:?set it to a long random string}
      DUSTCART_THREADS: ${DUSTCART_WORKER_THREADS:-1}
    depends_on: [coordinator]
    # Longer than the worker's --drain-time.
    stop_grace_period: 30s

volumes:
  state:
