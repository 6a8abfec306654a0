"""Load Prefect, which reads the user's settings for it on import."""

from importlib import import_module

from ...domain.errors import RailriskError
from ..runtime.proxies import ensure_certificates_load


def load_prefect() -> None:
    ensure_certificates_load()
    try:
        import_module("prefect.context")
    except ValueError as error:  # from pydantic and from tomllib
        cause = " ".join(str(error).partition("[type=")[0].split())
        raise RailriskError(
            f"Prefect's settings cannot be read ({cause}). Nothing was changed. "
            "Check the PREFECT_ variables, prefect.toml, and profiles.toml in Prefect's folder. "
            "Or use --direct."
        ) from None
