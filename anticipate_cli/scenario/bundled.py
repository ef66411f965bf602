"""The scenarios that come with the package."""

from pathlib import Path


def bundled_folder() -> Path:
    """Inside the package when installed from a wheel, beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / "scenarios" if (package / "scenarios").is_dir() else package.parent / "scenarios"


def bundled_scenarios() -> dict[str, Path]:
    return {path.stem: path for path in sorted(bundled_folder().glob("*.yaml"))}


def starter_text() -> str:
    return Path(__file__).with_name("starter.yaml").read_text(encoding="utf-8")
