format: jb-book
root: book/index
parts:
  - caption: Symbols and terms
    chapters:
      - file: book/notation
  - caption: The problem
    numbered: 1
    chapters:
      - file: book/setting
      - file: book/splitting
  - caption: Quadratic equations
    numbered: 1
    chapters:
      - file: book/li1
      - file: book/sli2
      - file: book/modulus
  - caption: The cubic equation
    numbered: 1
    chapters:
      - file: book/os18
      - file: book/nrli1
      - file: book/rco
      - file: book/nrsli2
  - caption: Beyond the paper
    numbered: 1
    chapters:
      - file: book/explicit
      - file: book/dimensions
      - file: book/twoscale
      - file: book/periods
      - file: book/choosing
      - file: book/roughness
      - file: book/outlook
  - caption: In the browser
    numbered: 1
    chapters:
      - file: book/laboratory
  - caption: Appendices
    chapters:
      - file: book/trust
      - file: book/paper
  - caption: Sources
    chapters:
      - file: book/bibliography
  - caption: The software
    chapters:
      - file: book/own_problem
      - file: book/own_scheme
      - file: book/rerunning
      - file: book/api
      - file: book/tolerance
      - file: book/potentials
      - file: book/data_files
      - file: book/computing
      - file: book/performance
      - file: book/contributing
