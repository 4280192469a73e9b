# Adds a schema registry, for a feed in Avro or JSON Schema. This file has not been run.
# Usage: docker compose -f compose.yaml -f schema-registry.yaml up --build
services:
  schema-registry:
    image: confluentinc/cp-schema-registry:8.0.0
    restart: unless-stopped
    ports: ["127.0.0.1:8091:8081"]
    depends_on:
      kafka: { condition: service_healthy }
    environment:
      SCHEMA_REGISTRY_HOST_NAME: schema-registry
      SCHEMA_REGISTRY_LISTENERS: http://0.0.0.0:8081
      SCHEMA_REGISTRY_KAFKASTORE_BOOTSTRAP_SERVERS: PLAINTEXT://kafka:19092
      SCHEMA_REGISTRY_KAFKASTORE_TOPIC_REPLICATION_FACTOR: "1"

  ingest:
    command: >-
      run /survey/survey.json --bootstrap kafka:19092 --role ingest --schema-registry http://schema-registry:8081
      --urls http://0.0.0.0:8080 --allow-anonymous --allow-host ingest
