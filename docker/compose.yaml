name: venuesim

services:
  venuesim:
    build:
      context: ..
      dockerfile: docker/Dockerfile
    ports:
      # The default passwords are public, so only this machine may connect.
      - "127.0.0.1:9800-9854:9800-9854"
    volumes:
      - data:/data

volumes:
  data:
