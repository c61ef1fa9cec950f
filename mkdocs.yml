site_name: orekit-doris
use_directory_urls: false
theme:
  font: false # the site loads nothing from other hosts
  features: [navigation.sections, content.code.copy, search.highlight]
markdown_extensions:
  - tables
  - pymdownx.superfences
  - toc: { permalink: true }
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: numpy
            docstring_section_style: list
            heading_level: 3
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_bases: false
            show_overloads: false
            inherited_members: true
            merge_init_into_class: true
            separate_signature: true
            members_order: source
            filters: ["!^_"]
nav:
  - First steps: index.md
  - Guides:
      - An orbit from DORIS: determining.md
      - Using an orbit: orbits.md
      - Laser ranges: laser.md
      - Beacon positions: locating.md
      - Fitting a precise orbit: fitting.md
      - Tuning a macromodel: tuning.md
      - Use with Orekit: orekit.md
      - Files: files.md
      - Downloads and Orekit data: data.md
  - Models and methods:
      - Satellites: satellites.md
      - Conventions and laws: conventions.md
      - Orbit determination: estimation.md
      - Quality control: quality.md
      - The CNES note: note.md
      - Validation: validation.md
      - Performance: performance.md
      - Architecture: architecture.md
  - Reference:
      - Python: python.md
      - The command: command.md
      - Glossary: glossary.md
