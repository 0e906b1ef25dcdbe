# One machine. It needs citygate.env and the three files in secrets/ that docs/operate/production.md describes.
name: citygate

x-service: &service
  restart: unless-stopped
  logging:
    driver: local
  security_opt: ["no-new-privileges:true"]

x-citygate: &citygate
  <<: *service
  image: citygate
  pull_policy: never
  init: true
  read_only: true
  cap_drop: [ALL]
  stop_grace_period: 75s
  env_file: citygate.env
  environment:
    DATABASE_URL: postgres://citygate@postgres/citygate
    DATABASE_PASSWORD_FILE: /run/secrets/database-password
    REDIS_URL: redis://redis:6379/0
  secrets: [database-password]
  # /tmp is on disk, as uploads pass through it.
  volumes: ["data:/data", "backups:/backups", "/tmp"]
  networks: [default, storage]
  depends_on:
    migrate:
      condition: service_completed_successfully
    redis:
      condition: service_started

x-without-portal: &without-portal
  <<: *citygate
  healthcheck:
    disable: true

services:
  postgres:
    <<: *service
    image: postgres:15
    environment:
      POSTGRES_USER: citygate
      POSTGRES_PASSWORD_FILE: /run/secrets/database-password
      POSTGRES_INITDB_ARGS: --data-checksums
    secrets: [database-password]
    volumes: ["database:/var/lib/postgresql/data"]
    networks: [storage]
    shm_size: 256m
    stop_grace_period: 60s
    healthcheck:
      # Over TCP, which is off while the database is first made.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, citygate]
      interval: 5s
      start_period: 60s

  redis:
    <<: *service
    image: redis:7
    # It only wakes the workers, so it keeps nothing.
    command: [redis-server, --save, "", --maxmemory, 64mb, --maxmemory-policy, allkeys-lru]
    networks: [storage]

  migrate:
    <<: *without-portal
    build: ..
    command: [migrate]
    restart: "no"
    depends_on:
      postgres:
        condition: service_healthy

  web:
    <<: *citygate
    command: [web, --bind, "0.0.0.0:8000"]

  delivery:
    <<: *without-portal
    command: [worker, delivery]

  jobs:
    <<: *without-portal
    command: [worker, jobs]

  beat:
    <<: *without-portal
    command: [beat]

  proxy:
    <<: *service
    image: nginx:stable
    ports: ["80:80", "443:443"]
    volumes:
      - ./nginx/citygate.conf:/etc/nginx/conf.d/default.conf:ro
      - ./nginx/portal-compose.conf:/etc/nginx/conf.d/portal.conf:ro
    secrets:
      - { source: certificate, target: /etc/citygate/certificate.pem }
      - { source: key, target: /etc/citygate/key.pem }
    depends_on: [web]

networks:
  storage:
    internal: true

volumes:
  database:
  data:
  backups:

secrets:
  database-password:
    file: secrets/database-password
  certificate:
    file: secrets/certificate.pem
  key:
    file: secrets/key.pem
