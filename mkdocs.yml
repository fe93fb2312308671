site_name: backstress
site_description: Multiaxial cyclic plasticity and fatigue, from loads to life
site_dir: build/site
use_directory_urls: false
strict: true

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false # The site loads nothing from other hosts.
  features:
    - content.code.copy
    - navigation.footer
    - navigation.sections
    - navigation.tabs
    - search.highlight
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
    - media: "(prefers-color-scheme: dark)"
      scheme: slate

extra_css: [site/site.css]
exclude_docs: |
  /site/*.py
  __pycache__/
hooks: [docs/site/api.py, docs/site/equations.py, docs/site/repository.py]
watch: [python/backstress]

markdown_extensions:
  - tables
  - toc:
      permalink: true
      toc_depth: 3
      # Anchors are made as GitHub makes them.
      slugify: !!python/object/apply:pymdownx.slugs.slugify { kwds: { case: lower } }
  - pymdownx.arithmatex:
      generic: true
      inline_syntax: [dollar]
      block_syntax: [dollar]
  - pymdownx.highlight
  - pymdownx.superfences

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [python]
          options:
            allow_inspection: false # The source is read, not imported, so no core is needed.
            docstring_options: { warn_missing_types: false }
            docstring_section_style: list
            extensions: [docs/site/signatures.py]
            filters: ["!^_"]
            heading_level: 3
            members_order: source
            show_attribute_values: false
            show_bases: false
            show_labels: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false

nav:
  - Start:
      - README.md
      - Overview: repository/README.md
      - reference/install.md
      - reference/choosing.md
      - Examples: repository/examples/README.md
      - reference/limits.md
      - reference/upgrading.md
  - Tutorials:
      - tutorials/tube-test.md
      - tutorials/calibration.md
      - tutorials/durability.md
      - tutorials/solver.md
  - Reference:
      - reference/conventions.md
      - reference/cli.md
      - Materials:
          - reference/materials.md
          - reference/calibration.md
          - reference/estimates.md
      - Plasticity:
          - reference/simulate.md
          - reference/repeated-loads.md
          - reference/ratcheting.md
          - reference/notches.md
          - reference/embedding.md
      - Fatigue:
          - reference/paths.md
          - reference/counting.md
          - reference/life.md
          - reference/assumptions.md
          - reference/fatigue-limits.md
      - Parts:
          - reference/jobs.md
          - reference/maps.md
          - reference/map-arrays.md
          - reference/report.md
      - Files:
          - reference/tables.md
          - reference/fe-files.md
          - reference/formats.md
      - reference/architecture.md
  - API: reference/api.md
  - Methods:
      - methods/models.md
      - methods/cyclic-curve.md
      - methods/integrator.md
      - methods/formulations.md
      - methods/repeated-loads.md
      - methods/ratcheting-life.md
      - methods/notches.md
      - methods/paths.md
      - methods/counting.md
      - methods/best-estimate.md
      - methods/damage-models.md
      - methods/plane-search.md
      - methods/calibration.md
      - methods/surface.md
      - methods/maps.md
      - methods/long-loads.md
      - methods/design-factors.md
      - methods/duty-cycles.md
      - methods/embedding.md
  - Evidence:
      - evidence/validation.md
      - evidence/benchmarks.md
      - evidence/rules.md
      - evidence/materials.md
      - evidence/simulate.md
      - evidence/formulations.md
      - evidence/repeated-loads.md
      - evidence/ratcheting.md
      - evidence/notches.md
      - evidence/paths.md
      - evidence/counting.md
      - evidence/life.md
      - evidence/fatigue-limits.md
      - evidence/calibration.md
      - evidence/tables.md
      - evidence/fe-files.md
      - evidence/maps.md
      - evidence/duty-cycles.md
      - evidence/embedding.md
