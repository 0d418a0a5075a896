site_name: mlgcp
site_description: A workbench for the minimum labeling global cut problem
site_dir: build/manual
# The pages then open from a folder. Only the search needs a web server.
use_directory_urls: false
hooks: [docs/hooks.py]
exclude_docs: hooks.py

nav:
  - Home: README.md
  - docs/tutorial.md
  - Your network:
      - docs/formats.md
      - docs/failures.md
  - Comparing methods:
      - docs/methods.md
      - docs/experiments.md
      - docs/own-methods.md
      - docs/comparing.md
      - docs/python.md
      - docs/dashboard.md
      - docs/sharing.md
  - Results:
      - docs/findings.md
      - docs/eacg.md
      - docs/contract.md
      - docs/benchmarks.md
  - Reference:
      - docs/api.md
      - docs/json.md
      - docs/database.md
      - docs/upgrading.md
  - Development:
      - docs/architecture.md
      - CONTRIBUTING.md

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false
  features: [navigation.sections, navigation.footer, content.code.copy]
  palette:
    - { media: "(prefers-color-scheme: light)", scheme: default }
    - { media: "(prefers-color-scheme: dark)", scheme: slate }

markdown_extensions:
  - toc: { permalink: true, toc_depth: 3 }
  - pymdownx.highlight
  - pymdownx.superfences

plugins:
  - search
  - autorefs
  - mkdocstrings:
      handlers:
        python:
          options:
            show_source: false
            show_bases: false
            show_labels: false
            show_root_heading: true
            heading_level: 3
            docstring_section_style: list
            line_length: 90
            separate_signature: true
            show_signature_annotations: true
            show_if_no_docstring: true
            filters: ["!^_"]
            members_order: source
