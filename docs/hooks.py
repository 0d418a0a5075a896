"""Lays the manual's site out as the repository is, so that each link works both there and in the Markdown."""

from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

ROOT = Path(__file__).parents[1]
_BESIDE_THE_DOCS = ["README.md", "CONTRIBUTING.md", "CITATION.cff", "LICENSE", "dashboard/output/assets/towns.svg"]


def on_files(files: Files, config: MkDocsConfig) -> Files:
    docs = [file for file in files if file.src_dir == config.docs_dir]
    for file in docs:
        files.remove(file)
    in_docs = [f"docs/{file.src_uri}" for file in docs if file.inclusion.is_included()]
    for path in [*_BESIDE_THE_DOCS, *in_docs]:
        files.append(File(path, str(ROOT), config.site_dir, config.use_directory_urls))
    return files
