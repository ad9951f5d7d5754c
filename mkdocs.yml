site_name: rsdra
site_description: How likely is this structure to fail?
site_dir: build/site
use_directory_urls: false
strict: true
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
theme:
  name: material
  font: false
  features: [navigation.sections, navigation.footer, content.code.copy]
markdown_extensions:
  - tables
  - pymdownx.superfences
  - pymdownx.highlight
  - toc:
      permalink: true
      toc_depth: 3
hooks: [scripts/api_reference.py]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: numpy
            # Types come from the annotations, and options from a TypedDict, which its parser takes for faults.
            docstring_options: { warnings: false }
            docstring_section_style: list
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_bases: false
            members_order: source
nav:
  - index.md
  - Tutorials: [tutorial.md, tutorial-collapse.md, tutorial-braced.md, own-model.md, opensees.md, glossary.md]
  - Guides: [buildings.md, records.md, fragility.md, collapse.md, statics.md, report.md, clusters.md]
  - Reference: [study-file.md, commands.md, warnings.md, python-api.md, api-reference.md, limits.md]
  - Background: [methods.md, mechanics.md, verification.md, papers.md, performance.md, architecture.md]
