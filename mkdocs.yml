site_name: lotsmith
site_dir: build/site
# Plain files, so that the manual also opens from a folder.
use_directory_urls: false
strict: true
exclude_docs: |
  *.py
  __pycache__/
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
theme:
  name: readthedocs
markdown_extensions:
  - toc: {permalink: true, toc_depth: 3}
hooks: [docs/generate.py]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [build/api]
          options:
            extensions: [griffe_sphinx]
            # Members that are left out here are not public: tools/interface.py reads this list.
            filters:
              - "!^_"
              - "!^model_"
              - "!^(arrays|extension_fields|rates|require_feasible|given_stock|has_given_stock|repeats)$"
              - "!^(carry_over_array|setup_array|stored_as)$"
              - "!^(genome|from_genome|merge|refutes|parse|resolved|with_room_for_shipped_rules)$"
            inherited_members: true
            members_order: source
            separate_signature: true
            show_bases: false
            show_if_no_docstring: true
            show_labels: false
            show_root_heading: true
            show_signature_annotations: true
            show_source: false
nav:
  - index.md
  - tutorial.md
  - glossary.md
  - How to:
      - methods.md
      - spreadsheets.md
      - exports.md
      - plans.md
      - rules.md
      - teams.md
      - evolution.md
      - long-runs.md
      - cluster.md
      - papers.md
      - stochastic.md
      - waiting-times.md
      - policies.md
      - policy-rules.md
      - time-only.md
      - shop-floor.md
      - schedules.md
      - extending.md
      - deap.md
      - adding-a-method.md
      - adding-a-field.md
  - Background:
      - models.md
      - shop-floor-mips.md
      - benchmarks.md
      - architecture.md
  - Reference:
      - formats.md
      - limits.md
      - support.md
      - features.md
      - commands.md
      - api.md
