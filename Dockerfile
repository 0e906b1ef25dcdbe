FROM python:3.11-slim-bookworm AS build
WORKDIR /source
RUN python -m venv /opt/citygate
COPY requirements.txt requirements-dev.txt ./
RUN /opt/citygate/bin/pip install --no-cache-dir -r requirements.txt
COPY . .
# The pins of the s3 extra are among those for development.
RUN /opt/citygate/bin/pip install --no-cache-dir -c requirements.txt -c requirements-dev.txt ".[s3]"

FROM python:3.11-slim-bookworm
RUN useradd --uid 10001 --user-group --home-dir /data --no-create-home --shell /usr/sbin/nologin citygate \
    && install -d -o citygate -g citygate -m 750 /data /backups
COPY --from=build /opt/citygate /opt/citygate
ENV PATH=/opt/citygate/bin:$PATH CITYGATE_HOME=/data CITYGATE_LOG_FORMAT=json
USER 10001:10001
WORKDIR /data
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=30s --timeout=10s --start-period=30s \
    CMD ["python", "-c", "import urllib.request as r; r.build_opener(r.ProxyHandler({})).open('http://127.0.0.1:8000/healthz', timeout=8)"]
ENTRYPOINT ["citygate"]
CMD ["web", "--bind", "0.0.0.0:8000"]
