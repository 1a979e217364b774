title: Low-regularity integrators
author: the lri contributors. An independent work, not by the paper's authors
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [".*", "**/.ipynb_checkpoints", _build, build, book/node_modules, tests, lri, lribook, README.md]

execute:
  execute_notebooks: auto # book/build.py executes the chapters itself, and switches this off
  timeout: -1
  stderr_output: warn

parse:
  myst_enable_extensions: [colon_fence, dollarmath]

launch_buttons:
  binderhub_url: "" # lribook.building.extension sets the buttons if it finds the repository's address

repository:
  url: ""

sphinx:
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon # reads docstrings in NumPy's style
    - sphinx-mathjax-offline
    - lribook.building.extension
  config:
    nb_render_markdown_format: myst
    nb_merge_streams: true
    nb_execution_raise_on_error: true
    myst_heading_anchors: 3
    default_role: py:obj # a name in a docstring becomes a link
    autodoc_typehints: none
    autodoc_member_order: bysource
    napoleon_use_ivar: true
    napoleon_use_rtype: false
    toc_object_entries_show_parents: hide
    html_static_path: [book/_static]
    html_css_files: [[claims.css, {priority: 500}], [book.css, {priority: 500}]]
    html_js_files:
      - [claims.js, {defer: defer}]
      - [films.js, {defer: defer}]
      - [formulas.js, {defer: defer}]
      - [printing.js, {defer: defer}]
    html_context: {default_mode: auto} # the theme's own default is no valid mode
    mathjax3_config: # or every formula is a stop for the tab key
      options: {menuOptions: {settings: {inTabOrder: false}}}
