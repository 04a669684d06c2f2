FROM python:3.11-slim AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/watchbill \
    && /opt/watchbill/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.11-slim
RUN useradd --system --uid 10001 watchbill \
    && install --directory --owner watchbill --mode 700 /data
COPY --from=build /opt/watchbill /opt/watchbill
ENV PATH=/opt/watchbill/bin:$PATH WATCHBILL_DATA_DIR=/data
USER 10001
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=15s --timeout=5s --start-period=20s \
    CMD ["python", "-c", "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/healthz', timeout=4)"]
ENTRYPOINT ["watchbill"]
CMD ["serve", "--host", "0.0.0.0", "--port", "8000"]
