site_name: Mallotus

# A folder stands for the pages that tools/manual/hooks.py generates in it.
nav:
  - Home: index.md
  - Tutorial:
      - tutorial/first-model.md
      - tutorial/install.md
      - Examples: examples/
  - How-to:
      - Change a model:
          - how-to/inspect.md
          - how-to/swap.md
          - how-to/evolved-populations.md
          - how-to/write-a-component.md
          - how-to/test-a-component.md
          - how-to/food-webs.md
          - how-to/bmi.md
      - Bring data:
          - how-to/input-data.md
          - how-to/forcing.md
          - how-to/real-sea.md
          - how-to/ocean-files.md
      - Run experiments:
          - how-to/experiments.md
          - how-to/ensembles.md
          - how-to/sensitivity.md
          - how-to/calibration.md
          - how-to/updating.md
          - how-to/convergence.md
      - Forecast and advise:
          - how-to/hindcast.md
          - how-to/advice.md
  - Models:
      - models/barents-sea.md
      - models/barents-food-web.md
      - models/reed-balchen-1982.md
      - models/giske-1992.md
      - models/huse-1998.md
      - models/huse-2004.md
      - models/climatology.md
  - Reference:
      - reference/commands.md
      - reference/outputs.md
      - Components: reference/components/
      - reference/equations.md
      - reference/architecture.md
      - reference/numerics.md
      - reference/performance.md
      - reference/upgrading.md
      - reference/api.md
      - Python API: reference/modules/

theme:
  name: material
  font: false
  icon:
    logo: material/fish
  palette:
    primary: blue grey
    accent: teal
  features:
    - content.code.copy
    - navigation.footer
    - navigation.indexes
    - navigation.tabs
    - search.highlight

extra_css: [assets/manual.css]
extra:
  polyfills: [assets/iframe-worker.js]

hooks: [tools/manual/hooks.py]

plugins:
  - search:
      separator: '[\s\-,:=\[\]()"/]+|\.(?!\d)'
  - offline
  - mkdocstrings:
      handlers:
        python:
          paths: [.typing]  # the source folders under the name mallotus; see the Makefile
          options:
            allow_inspection: false
            docstring_options: {warn_missing_types: false}
            docstring_section_style: list
            extensions: [tools/manual/constructors.py]
            inherited_members: true
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false

markdown_extensions:
  - attr_list
  - md_in_html
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}  # as GitHub's

validation:
  absolute_links: warn
  anchors: warn
  omitted_files: warn
  unrecognized_links: warn
