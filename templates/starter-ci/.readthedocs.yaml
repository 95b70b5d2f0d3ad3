# Publishes the student edition on Read the Docs. First set the last line of requirements.txt.
version: 2

build:
  os: ubuntu-24.04
  tools:
    python: "3.13"
  commands:
    - python -m pip install -r requirements.txt
    # With --edition student, no setting in conf.py can publish the key.
    - sphinx-uncertainty build . --edition student --strict --out "$READTHEDOCS_OUTPUT/html"
