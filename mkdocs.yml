site_name: coexscale
site_description: From a gene-expression time course to tested genes, clusters and a figure.

nav:
  - Home: index.md
  - Tutorial: tutorial.md
  - Recipes for designs: designs.md
  - Reading the answer: answer.md
  - The report: report.md
  - Questions: questions.md
  - Reference:
      - glossary.md
      - init.md
      - inputs.md
      - annotations.md
      - configuration.md
      - outputs.md
      - running.md
      - api.md
      - method.md
      - quality.md
      - performance.md
      - changelog.md
      - contributing.md
  - The paper:
      - protocol.md
      - reproduction.md

# The site opens from disk and asks no server for anything.
theme:
  name: material
  font: false
  features: [navigation.sections, navigation.footer, content.code.copy, search.highlight]
extra_css: [site.css]
extra:
  generator: false
  polyfills: [iframe-worker.js]  # written by the hooks; this name keeps the theme from fetching one

hooks: [docs/hooks.py]
exclude_docs: |
  hooks.py
  settings_tables.py
  __pycache__/

plugins:
  - search
  - offline
  - mkdocstrings:
      handlers:
        python:
          paths: [workflow/scripts]
          options:
            docstring_style: numpy
            docstring_section_style: list
            heading_level: 3
            members_order: source
            separate_signature: true
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false

markdown_extensions:
  - pymdownx.arithmatex: {generic: true}
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true, toc_depth: 3}

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
