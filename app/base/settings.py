"""The `WATCHBILL_*` environment variables."""

import re
from functools import cached_property
from pathlib import Path
from typing import Annotated

from pydantic import Field, PositiveFloat, PositiveInt, ValidationInfo, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

from app.base import store_urls
from app.base.grants import ROLES, Grant, grants_in, holders_by_key

MIB = 1 << 20


class Limits(BaseSettings):
    """Limits on what one request may ask for. They also apply to a solve without a service."""

    model_config = SettingsConfigDict(
        env_prefix="WATCHBILL_", env_ignore_empty=True, frozen=True, hide_input_in_errors=True
    )

    max_body_bytes: PositiveInt = 32 * MIB
    max_nesting: Annotated[int, Field(ge=8, le=200)] = 32
    max_game_size: PositiveInt = 30_000_000
    max_time_limit: PositiveFloat = 3600
    max_draw_rows: PositiveInt = 2_000_000
    max_result_bytes: Annotated[int, Field(gt=0, le=512 * MIB)] = 512 * MIB
    """The largest result that may be stored. Redis takes no value over 512 MiB."""
    max_named_deployments: PositiveInt = 10_000
    max_queued_jobs: PositiveInt = 5000
    max_job_memory_mb: PositiveInt = 4096


class Settings(Limits):
    """The limits, and the settings that only a service needs."""

    redis_url: Annotated[str | None, Field(repr=False)] = None
    api_keys: Annotated[str, Field(repr=False)] = ""
    draw_keys: Annotated[str, Field(repr=False)] = ""
    lane_keys: Annotated[str, Field(repr=False)] = ""
    allow_no_keys: bool = False
    allowed_hosts: str = ""
    retention_seconds: PositiveFloat = 7 * 24 * 3600
    site_retention_days: Annotated[int, Field(ge=1, le=10_000)] = 400
    lease_seconds: Annotated[float, Field(ge=1)] = 15
    short_job_seconds: PositiveFloat = 5
    store_memory_mb: PositiveInt = 4096
    store_program: str | None = None
    max_owner_bytes: PositiveInt | None = None
    scrub_redis: bool = False
    root_path: str = ""
    embedded_files: Path | None = None
    """The embedded store's folder. The supervisor finds it, and sets it for its children."""

    @field_validator("api_keys", "draw_keys", "lane_keys")
    @classmethod
    def _well_formed(cls, text: str, earlier: ValidationInfo) -> str:
        if not text:  # Pydantic 2.12 does not name the field whose default it validates.
            return text
        (own,) = (role for role in ROLES if earlier.field_name == f"{role}_keys")
        keys = grants_in(text, own, earlier.data.get("api_keys", "")).keys()
        for role in ROLES:
            if keys & holders_by_key(earlier.data.get(f"{role}_keys", "")).keys():
                raise ValueError(f"one of its keys is also in WATCHBILL_{role.upper()}_KEYS")
        return text

    @field_validator("redis_url")
    @classmethod
    def _usable_url(cls, url: str | None) -> str | None:
        return url and store_urls.usable(url)

    @field_validator("root_path")
    @classmethod
    def _plain_prefix(cls, path: str) -> str:
        path = path.rstrip("/")
        if not re.fullmatch(r"(/[\w~-][\w.~-]*)*", path, re.ASCII):
            raise ValueError("should be like /watchbill: a path of letters, digits and the marks - . _ ~")
        # A proxy may or may not strip the prefix, and with one of these prefixes the service could not tell which.
        routes = "jobs|sites|key|previews|examples|timetables|validate|evaluate"
        if re.fullmatch(rf"/(v1(/({routes}).*)?|console|docs|metrics|healthz|readyz)", path):
            raise ValueError("is one of the service's own paths. Choose another")
        return path

    @cached_property
    def grants(self) -> dict[str, Grant]:
        """What each API key stands for."""
        return {
            key: grant
            for role in ROLES
            for key, grant in grants_in(getattr(self, f"{role}_keys"), role, self.api_keys).items()
        }
