# From the top of the checkout: docker build --file docker/Dockerfile --tag venuesim .

# The full image has the C compiler.
FROM python:3.13 AS build
WORKDIR /source
COPY pyproject.toml constraints.txt README.md LICENSE ./
COPY compiling compiling
COPY config config
COPY exchange exchange
COPY gateways gateways
COPY venuesim venuesim
RUN python -m venv /opt/venuesim \
 && /opt/venuesim/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.13-slim
COPY --from=build /opt/venuesim /opt/venuesim
RUN ln --symbolic /opt/venuesim/bin/venuesim /usr/local/bin/ \
 && useradd --uid 10001 --user-group venuesim \
 && install --directory --owner venuesim --group venuesim /data
USER 10001:10001
VOLUME /data

# Published ports reach a container from outside its loopback. Publish them on the host's loopback only.
ENV VENUESIM_HOST=0.0.0.0 \
    VENUESIM_DATA=/data \
    VENUESIM_PORT_BASE=9800 \
    PYTHONUNBUFFERED=1
EXPOSE 9800-9856

HEALTHCHECK --interval=10s --timeout=10s --start-period=30s CMD ["venuesim", "health"]
ENTRYPOINT ["venuesim"]
CMD ["serve", "--allow-default-passwords"]
