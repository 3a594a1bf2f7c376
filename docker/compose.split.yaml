# Two servers, each with its own underlyings, queue and journal. See docs/load.md.
name: venuesim-split

x-server: &server
  build:
    context: ..
    dockerfile: docker/Dockerfile

services:
  aapl:
    <<: *server
    environment:
      VENUESIM_ALLOW_HOST: aapl
      VENUESIM_CONFIG: /market/aapl.toml
      VENUESIM_PORT_BASE: "9800"
    ports:
      - "127.0.0.1:9800-9822:9800-9822"
    volumes:
      - ../examples/split:/market:ro
      - aapl:/data

  spy:
    <<: *server
    environment:
      VENUESIM_ALLOW_HOST: spy
      VENUESIM_CONFIG: /market/spy.toml
      VENUESIM_PORT_BASE: "9900"
    ports:
      - "127.0.0.1:9900-9922:9900-9922"
    volumes:
      - ../examples/split:/market:ro
      - spy:/data

volumes:
  aapl:
  spy:
