name: venuesim

services:
  venuesim:
    build:
      context: ..
      dockerfile: docker/Dockerfile
    environment:
      # The name by which other services in this project call the control API.
      VENUESIM_ALLOW_HOST: venuesim
      # House market makers and takers. "false" leaves the books empty.
      VENUESIM_LIQUIDITY: "true"
    ports:
      # The default passwords are public, so only this machine may connect.
      - "127.0.0.1:9800-9856:9800-9856"
    volumes:
      - data:/data

volumes:
  data:
