"""The files of a study folder. The wheel's build reads this too, so it imports only pathlib."""

from pathlib import Path

PATTERNS = (
    "Snakefile",
    "config/README.md",
    "config/config.yaml",
    "config/*/*.*",
    "notebooks/*.py",
    "profiles/*/config.yaml",
    "workflow/Snakefile",
    "workflow/*/*.*",
)


def template_root() -> Path:
    """The copy in the wheel or, for an editable install, the checkout itself."""
    package = Path(__file__).parents[1]
    packaged = package / "template"
    return packaged if packaged.is_dir() else package.parents[1]


def template_files(root: Path) -> list[Path]:
    return sorted(path.relative_to(root) for pattern in PATTERNS for path in root.glob(pattern))


def project_file(relative: str) -> Path:
    """The working directory's own copy of a file, or else the one that ships."""
    return Path(relative) if Path(relative).exists() else template_root() / relative
